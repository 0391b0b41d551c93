#include "app/export/export.h"

#include <QProcess>
#include <QRegularExpression>
#include <csignal>
#include <sstream>

#include <fmt/core.h>
#include <sys/resource.h>

#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/flight/trajectory_file.h"
#include "app/settings/edits.h"
#include "nav/geometry/rotation.h"
#include "terrain/reference/heights.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

/// What another program prints. It must succeed.
std::string outputOf(const char* program, const std::vector<std::string>& arguments) {
  QStringList words;
  for (const std::string& argument : arguments) words << QString::fromStdString(argument);
  QProcess process;
  process.start(program, words);
  if (!process.waitForFinished(120'000) || process.exitCode() != 0)
    throw std::runtime_error(program +
                             (" failed. Run scripts/install test. " + process.readAllStandardError().toStdString()));
  return process.readAllStandardOutput().toStdString();
}

double numberAfter(const std::string& text, const QString& label) {
  return QRegularExpression(label + R"(\s*([-\d.e]+))").match(QString::fromStdString(text)).captured(1).toDouble();
}

/// The words of a line. The first is line 0.
std::vector<std::string> wordsOf(const fs::path& file, int line) {
  std::istringstream words(QString::fromStdString(readText(file)).section('\n', line, line).toStdString());
  return {std::istream_iterator<std::string>(words), {}};
}

}  // namespace

/// Each format is read back by another program, or by its specification, and compared with the truth or the results.
class ExportTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path project_ = scratch_ / "project";
  Solution solution_;

  test::Outcome tryExport(const std::string& format, const fs::path& file, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"export", project_, "--format", format, "--out", file});
    return test::triptych(options);
  }
  fs::path exported(const std::string& format, const std::string& name, const std::vector<std::string>& options = {}) {
    const test::Outcome outcome = tryExport(format, scratch_ / "out" / name, options);
    if (outcome.status != 0) throw std::runtime_error(outcome.messages);
    return scratch_ / "out" / name;
  }
  static Json featuresOf(const fs::path& file, const char* layer) {
    return Json::parse(outputOf("ogr2ogr", {"-f", "GeoJSON", "/vsistdout/", file, layer}))["features"];
  }

 private slots:
  void initTestCase() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "flight");
    test::editFile(flight / "flight.yaml", "\"small\"", "\"a <b> & 'c'\"");
    QCOMPARE(test::triptych({"run", flight, "--out", project_}).status, 0);
    solution_ = loadResults(project_).solution;
  }

  void rastersLieOnTheTrueGround_data() {
    QTest::addColumn<QString>("format");
    QTest::addColumn<QString>("name");
    QTest::addColumn<QString>("crs");
    QTest::newRow("geotiff") << "geotiff"
                             << "own.tif"
                             << "";
    QTest::newRow("geotiff in degrees") << "geotiff"
                                        << "degrees.tif"
                                        << "EPSG:4326";
    QTest::newRow("png") << "png"
                         << "mosaic.png"
                         << "";
    QTest::newRow("kmz") << "kmz"
                         << "mosaic.kmz"
                         << "";
    QTest::newRow("mbtiles") << "mbtiles"
                             << "mosaic.mbtiles"
                             << "";
  }

  void rastersLieOnTheTrueGround() {
    QFETCH(QString, format);
    QFETCH(QString, name);
    QFETCH(QString, crs);
    const fs::path file = exported(format.toStdString(), name.toStdString(), {"--crs", crs.toStdString()});
    VERIFY_CONTAINS(outputOf("gdalinfo", {file}), "Corner Coordinates");
    outputOf("gdalwarp", {"-overwrite", "-t_srs", "EPSG:32734", "-tr", "0.6", "0.6", "-r", "cubic", "-dstalpha", file,
                          scratch_ / "back.tif"});
    const test::MosaicScore score = test::scoreMosaic(scratch_ / "back.tif", test::smallFlight() / "ground.tif");
    QCOMPARE_GT(score.found, 0.9);
    QCOMPARE_LT(score.offset_p95_m, 2.5);
    if (format == "geotiff") {
      outputOf("/usr/bin/python3",
               {"-m", "osgeo_utils.samples.validate_cloud_optimized_geotiff", "--full-check=yes", file});
      VERIFY_CONTAINS(outputOf("gdalinfo", {file}), "TIFFTAG_SOFTWARE=Triptych\n");
    }
    if (format == "png")
      QCOMPARE(std::stod(readText(scratch_ / "out/mosaic.pgw")), loadResults(project_).mosaic->gsd_m);
  }

  void aRegionAndAResolutionAreKept() {
    const std::string region =
        toText(std::vector{solution_.world.fromPlan({100, 50}), solution_.world.fromPlan({300, 150})});
    const Json info = Json::parse(
        outputOf("gdalinfo", {"-json", exported("geotiff", "part.tif", {"--region", region, "--gsd", "2"})}));
    QCOMPARE_LT(std::abs(info["size"][0].get<int>() - 52), 4);
    QCOMPARE_LT(std::abs(info["size"][1].get<int>() - 102), 4);
    const Json& corner = info["wgs84Extent"]["coordinates"][0][0];
    QCOMPARE_LT((solution_.world.toPlan({corner[1], corner[0]}) - Vector2d(300, 50)).norm(), 8.0);
  }

  void tracksHaveTheHeightsThatTheirFormatsExpect() {
    const nav::Geodetic& last = solution_.best.back().position;
    QCOMPARE_GT(terrain::geoidHeight(last), 20.0);
    for (const auto& [format, is_above_sea] :
         {std::pair("gpx", true), {"kml", true}, {"geojson", false}, {"gpkg", false}}) {
      const fs::path file = exported(format, std::string("track.") + format);
      VERIFY_CONTAINS(outputOf("ogrinfo", {"-al", file}), "a <b> & 'c'");
      const bool is_gpx = file.extension() == ".gpx";
      const Json feature = featuresOf(file, is_gpx ? "track_points" : "track").back();
      const Json& end = is_gpx ? feature["geometry"]["coordinates"] : feature["geometry"]["coordinates"].back();
      const double height = (is_gpx ? feature["properties"]["ele"] : end[2]).get<double>() +
                            (is_above_sea ? terrain::geoidHeight(last) : 0);
      QCOMPARE_LT(nav::WorldFrame(last).toWorld({end[1], end[0], height}).norm(), 0.02);
    }
    QCOMPARE(featuresOf(scratch_ / "out/track.gpkg", "cameras").size(), 18U);
    QCOMPARE(readTrajectory(exported("csv", "imu.csv", {"--track", "inertial"})).back().position.lat_deg,
             solution_.inertial.back().position.lat_deg);
  }

  void footprintsLieUnderTheirCameras() {
    for (const char* name : {"frames.geojson", "frames.gpkg", "frames.kml"}) {
      const Json outline = featuresOf(exported("footprints", name), "footprints").at(4)["geometry"]["coordinates"][0];
      Eigen::AlignedBox2d box;
      for (const Json& corner : outline) box.extend(solution_.world.toPlan({corner[1], corner[0]}));
      QCOMPARE_LT((box.center() - solution_.frames[4].world_from_camera->position.head<2>()).norm(), 25.0);
    }
  }

  /// The flight begins 40 degrees east of north at 20 m/s, with the camera looking down.
  void textFormatsKeepTheirConventions() {
    const auto pose = wordsOf(exported("tum", "poses.txt"), 52);
    const auto number = [&](int i) { return std::stod(pose.at(i)); };
    const Vector3d course(std::sin(radians(40)), std::cos(radians(40)), 0);
    QCOMPARE_LT((Vector3d(number(1), number(2), number(3)) - 20 * number(0) * course).norm(), 8.0);
    QCOMPARE_GT((Quaterniond(number(7), number(4), number(5), number(6)) * Vector3d::UnitX()).dot(course), 0.99);

    QCOMPARE(wordsOf(exported("geo-txt", "geo.txt"), 0).at(0), "EPSG:4326");
    const auto camera = wordsOf(scratch_ / "out/geo.txt", 1);
    QCOMPARE(camera.at(0), "00000.jpg");
    QCOMPARE_LT(nav::WorldFrame({-33.9, 18.6, 400})
                    .toWorld({std::stod(camera[2]), std::stod(camera[1]), std::stod(camera[3])})
                    .norm(),
                8.0);
    QCOMPARE_LT(Vector3d(std::stod(camera[4]) - 40, std::stod(camera[5]), std::stod(camera[6])).norm(), 3.0);
    QCOMPARE(readText(exported("report", "report.html")), readText(project_ / kReportFile));
  }

  void colmapReadsBothFormsOfTheModel() {
    const fs::path model = exported("colmap", "sparse");
    fs::create_directory(scratch_ / "checked");
    for (int form = 0; form < 2; ++form) {
      // Filtering makes COLMAP work the errors out for itself.
      outputOf("colmap", {"point_filtering", "--input_path", model, "--output_path", scratch_ / "checked",
                          "--max_reproj_error", "100"});
      const std::string analysis = outputOf("colmap", {"model_analyzer", "--path", scratch_ / "checked"});
      QCOMPARE(numberAfter(analysis, "Registered images:"), 18.0);
      QCOMPARE_GT(numberAfter(analysis, "Points:"), 1000.0);
      QCOMPARE_LT(numberAfter(analysis, "Mean reprojection error:"), 0.5);
      fs::remove(model / "images.bin");
    }
    const auto point = wordsOf(model / "points3D.txt", 1);
    QCOMPARE_LT(std::abs(std::stod(point.at(3)) + 200), 30.0);
  }

  void aFullDiskLeavesTheOldFileWhole() {
    std::signal(SIGXFSZ, SIG_IGN);
    rlimit typical{};
    getrlimit(RLIMIT_FSIZE, &typical);

    for (const ExportFormat& format : exportFormats()) {
      const std::string name = format.name;
      if (std::set<std::string>{"temporary-mosaics", "gcp", "marks", "chip", "clip"}.contains(name))
        continue;  // This flight has none.
      const rlimit tight{name == "calibration" ? 100U : 1200U, typical.rlim_max};
      const fs::path folder = scratch_ / "full" / format.name;
      const fs::path old = folder / (*format.extension == '\0' ? "images.txt" : std::string("old") + format.extension);
      fs::create_directories(folder);
      writeFile(old, "old");
      setrlimit(RLIMIT_FSIZE, &tight);
      const int status = tryExport(format.name, *format.extension == '\0' ? folder : old).status;
      setrlimit(RLIMIT_FSIZE, &typical);
      QVERIFY2(status == 1 && readText(old) == "old", format.name);
      QCOMPARE(std::distance(fs::directory_iterator(folder), {}), 1);
    }
  }

  void badRequestsAreRefused() {
    const fs::path file = scratch_ / "never.tif";
    for (const auto& [outcome, code] : {std::pair(tryExport("tiff", file), "unknown-name"),
                                        {tryExport("geotiff", project_ / kMosaicFile), "project-file-in-the-way"},
                                        {tryExport("csv", scratch_ / "flight/imu.csv"), "input-in-the-way"},
                                        {tryExport("csv", scratch_.path()), "is-a-folder"},
                                        {tryExport("csv", file, {"--gsd", "2"}), "option-not-allowed"},
                                        {tryExport("png", file, {"--region", "1,2/3,4"}), "region-misses-mosaic"},
                                        {tryExport("png", file, {"--gsd", "0.0001"}), "mosaic-too-large"},
                                        {tryExport("temporary-mosaics", file), "no-temporary-mosaics"},
                                        {tryExport("footprints", file), "wrong-ending"}}) {
      QCOMPARE(outcome.status, 2);
      VERIFY_CODE(outcome.findings, code);
    }
    QVERIFY(!fs::exists(file));
  }
};

TRIPTYCH_TEST(ExportTest)

}  // namespace triptych::app

#include "export_test.moc"
