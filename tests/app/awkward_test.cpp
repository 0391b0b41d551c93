#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/image/image_file.h"
#include "nav/filter/track_breaks.h"
#include "nav/geometry/statistics.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;

/// Photos and flights of the kinds that break mapping tools.
class AwkwardInputsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path folder_ = scratch_ / "photos";

  Results run(const fs::path& input, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"run", input, "--out", scratch_ / "out", "--overwrite"});
    const test::Outcome outcome = test::triptych(options);
    if (outcome.status != 0) throw std::runtime_error(outcome.messages);
    return loadResults(scratch_ / "out");
  }

  [[nodiscard]] fs::path photo(int number) const { return folder_ / fmt::format("{:05}.jpg", number); }

  /// Of an otherwise bare photo.
  [[nodiscard]] Flight taggedAs(const test::Tags& tags) const {
    fs::remove_all(folder_);
    fs::create_directory(folder_);
    fs::copy(test::smallFlight() / "frames/00000.jpg", photo(0));
    test::writeTags(photo(0), tags);
    return importFlight(folder_);
  }

  static fs::path flightWith(const std::string& name, const std::vector<std::pair<std::string, std::string>>& changes) {
    std::string scenario = test::smallScenario();
    for (const auto& [from, to] : changes) scenario = test::replaced(scenario, from, to);
    return test::simulated(name, scenario);
  }

 private slots:
  void init() {
    fs::remove_all(folder_);
    test::makePhotoFolder(folder_);
  }

  void eachMakersAnglesMeanTheSameView() {
    const auto angles = [](const std::string& before, const std::string& after, const char* pitch) {
      return test::Tags{
          {before + "Yaw" + after, "90"}, {before + "Pitch" + after, pitch}, {before + "Roll" + after, "0"}};
    };
    for (const test::Tags& tags :
         {angles("Xmp.drone-dji.Gimbal", "Degree", "-60"), angles("Xmp.drone.Gimbal", "Degree", "-60"),
          angles("Xmp.drone-parrot.Camera", "Degree", "-60"), angles("Xmp.Camera.", "", "30"),
          angles("Xmp.drone-skydio.CameraOrientationNED/drone-skydio:", "", "-60")}) {
      const Quaterniond read = taggedAs(tags).frames[0].telemetry.ned_from_camera;
      QVERIFY2(read.angularDistance(nav::lineOfSightRotation({0, radians(-60), radians(90)})) < 1e-9,
               tags.begin()->first.c_str());
    }
  }

  void twoWaysToTagNadirAreOneView() {
    const auto viewOf = [&](const char* roll, const char* yaw) {
      return taggedAs({{"Xmp.drone-dji.GimbalPitchDegree", "-90"},
                       {"Xmp.drone-dji.GimbalRollDegree", roll},
                       {"Xmp.drone-dji.GimbalYawDegree", yaw}})
          .frames[0]
          .telemetry.ned_from_camera;
    };
    QCOMPARE_LT(viewOf("180", "30").angularDistance(viewOf("0", "-150")), 1e-9);
  }

  void rtkTagsGiveTheAccuracyAndTheDatum() {
    const Flight flight = taggedAs({{"Xmp.drone-dji.GpsLatitude", "46.123456789"},
                                    {"Xmp.drone-dji.GpsLongtitude", "8"},
                                    {"Xmp.drone-dji.AbsoluteAltitude", "+600.5"},
                                    {"Xmp.drone-dji.RtkFlag", "50"},
                                    {"Xmp.drone-dji.RtkStdLat", "0.02"},
                                    {"Xmp.drone-dji.RtkStdLon", "0.01"},
                                    {"Xmp.drone-dji.RtkStdHgt", "0.03"}});
    QCOMPARE(flight.frames[0].telemetry.position->lat_deg, 46.123456789);
    QCOMPARE(flight.frames[0].telemetry.sigma_h_m, 0.04);
    QCOMPARE(flight.frames[0].telemetry.sigma_v_m, 0.06);
    QVERIFY(!flight.heights_may_be_above_sea);
  }

  void eachCameraOfAnAircraftHasItsOwnLens() {
    for (int i = 0; i < 18; ++i) {
      const fs::path second = folder_ / fmt::format("T{}.jpg", i);
      fs::copy(photo(i), second);
      test::writeTags(second,
                      {{"Exif.Image.Model", "Thermal"}, {"Exif.Photo.FocalLengthIn35mmFilm", i == 4 ? "62" : "31"}});
    }
    const Flight flight = importFlight(folder_);
    QCOMPARE(flight.frames.size(), 36U);
    QCOMPARE(flight.lenses.size(), 3U);
    QCOMPARE(flight.frames.back().sortie, 0);
  }

  void twoAircraftAtOnceGetATrackAndABiasEach() {
    const Flight clean = importFlight(folder_);
    for (int i = 9; i < 18; ++i) {
      test::writeTags(photo(i),
                      {{"Exif.Photo.DateTimeOriginal",
                        fmt::format("2024:05:01 10:00:{:02}", static_cast<int>(clean.frames[i - 9].t))},
                       {"Exif.GPSInfo.GPSAltitude",
                        fmt::format("{:.0f}/100", 100 * (clean.frames[i].telemetry.position->height_m + 15))}});
    }
    const Results results = run(folder_);
    VERIFY_CODE(results.findings.assumptions, "several-sorties", "00000.jpg and 00009.jpg");
    QCOMPARE(nav::stretchesOf(results.solution.best).size(), 2U);
    QCOMPARE_LT(std::abs(results.solution.best[15].position.height_m - 400), 4.0);
    QCOMPARE_GT(test::scoreMosaic(scratch_ / "out" / kMosaicFile, test::smallFlight() / "ground.tif").found, 0.9);
  }

  void groupsThatShareNoGroundAreAllMapped() {
    for (int i = 3; i < 15; ++i) fs::remove(photo(i));
    for (int i = 15; i < 18; ++i)
      test::writeTags(photo(i), {{"Exif.Photo.DateTimeOriginal", fmt::format("2024:05:01 11:00:{}", 2 * i)}});
    const Results results = run(folder_);
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 6U);
    QCOMPARE(nav::stretchesOf(results.solution.best).size(), 2U);
    QVERIFY(std::ranges::none_of(results.solution.frames,
                                 [](const FrameResult& frame) { return frame.footprint.empty(); }));
  }

  void aMislabelledPitchIsNamed() {
    for (int i = 0; i < 18; ++i)
      test::writeTags(photo(i), {{"Xmp.drone-dji.GimbalPitchDegree", "0.5"},
                                 {"Xmp.drone-dji.GimbalRollDegree", "0"},
                                 {"Xmp.drone-dji.GimbalYawDegree", "60"}});
    const Results results = run(folder_);
    VERIFY_CODE(results.findings.warnings, "recorded-tilt-wrong");
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
  }

  void anUnknownLensOverFlatGroundGivesNoDome() {
    const fs::path flight = flightWith("strips", {{"relief_m: 40", "relief_m: 0"},
                                                  {"rocking_deg: 1", "rocking_deg: 0"},
                                                  {"[{seconds: 10}, {seconds: 14, turn_deg: 90}, {seconds: 6}]",
                                                   "[{seconds: 24}, {seconds: 9, turn_deg: 180}, {seconds: 24}]"}});
    fs::remove_all(folder_);
    fs::create_directory(folder_);
    const nav::Trajectory truth = importTruth(flight);
    std::string list = "EPSG:4326\n";
    for (const Frame& frame : importFlight(flight).frames) {
      fs::copy(frame.file, folder_);
      const nav::Geodetic& place = truth[std::lround(frame.t * 10)].position;
      list +=
          fmt::format("{} {} {} {}\n", frame.file.filename().string(), place.lon_deg, place.lat_deg, place.height_m);
    }
    writeFile(folder_ / "geo.txt", list);
    std::vector<double> depths;
    for (const Vector3d& point : run(folder_, {"--no-mosaic"}).solution.tie_points) depths.push_back(point.z());
    QCOMPARE_LT(nav::quantile(depths, 0.95) - nav::quantile(depths, 0.05), 0.015 * nav::median(depths));
  }

  void aPanFromOneSpotHoldsItsPlaceAndMakesAMosaic() {
    const nav::Camera camera = nav::Camera::ideal(200, 150, 360);
    const cv::Mat whole = mosaic::readImage(photo(0), mosaic::Colour::kRgb, 400).pixels;
    fs::remove_all(folder_);
    fs::create_directory(folder_);
    std::string list = "EPSG:4326\n";
    for (int i = 0; i < 9; ++i) {
      const Matrix3d turn =
          (nav::panTiltRotation(0, 0).conjugate() * nav::panTiltRotation(radians(2.5 * (i - 4)), 0)).toRotationMatrix();
      const cv::Matx33d to_whole = cv::Matx33d(360, 0, 199.5, 0, 360, 149.5, 0, 0, 1) * cv::Matx33d(turn.data()).t() *
                                   cv::Matx33d(360, 0, camera.cx, 0, 360, camera.cy, 0, 0, 1).inv();
      cv::Mat view;
      cv::warpPerspective(whole, view, to_whole, {200, 150}, cv::INTER_CUBIC | cv::WARP_INVERSE_MAP);
      writeFile(photo(i), mosaic::encodeImage(view, ".jpg"));
      test::writeTags(photo(i), {{"Xmp.drone-dji.RelativeAltitude", "200"}});
      list += fmt::format("{:05}.jpg 18.6 -33.9 400\n", i);
    }
    writeFile(folder_ / "geo.txt", list);
    const Results results = run(folder_, {"--focal", "360"});
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 9U);
    QVERIFY(results.mosaic);
    for (const FrameResult& frame : results.solution.frames) {
      QCOMPARE_LT(frame.world_from_camera->position.norm(), 1.5);
      QCOMPARE_LT(std::abs(frame.footprint.at(0).z() - 200), 20.0);
    }
  }

  void aNarrowViewFromAfarMakesAMosaic() {
    const fs::path flight =
        flightWith("afar", {{"height_m: 400", "height_m: 20200"},
                            {"rocking_deg: 1", "rocking_deg: 0"},
                            {"speed_m_s: 20", "speed_m_s: 8"},
                            {"{seconds: 10}, {seconds: 14, turn_deg: 90}, {seconds: 6}", "{seconds: 16}"},
                            {"fx: 360, fy: 360", "fx: 76000, fy: 76000"},
                            {"sigma_attitude_deg: 0.1", "sigma_attitude_deg: 0.005"},
                            {"gsd_m: 0.6", "gsd_m: 0.27"}});
    const Results results = run(flight);
    QCOMPARE_LT(test::score(results.solution.best, flight / "truth.csv").max_m, 4.0);
    QCOMPARE_GT(test::scoreMosaic(scratch_ / "out" / kMosaicFile, flight / "ground.tif").found, 0.8);
  }

  void aMapsEdgeLeavesOneSmallMosaic_data() {
    QTest::addColumn<QString>("start");
    QTest::newRow("the date line, at the equator") << "lat_deg: -0.001\n  lon_deg: 179.9985";
    QTest::newRow("a zone's border") << "lat_deg: 47\n  lon_deg: 11.998";
  }
  void aMapsEdgeLeavesOneSmallMosaic() {
    QFETCH(QString, start);
    const fs::path flight =
        flightWith(start.left(11).toStdString(), {{"lat_deg: -33.9\n  lon_deg: 18.6", start.toStdString()}});
    const Results results = run(flight);
    QCOMPARE_LT(test::score(results.solution.best, flight / "truth.csv").max_m, 2.0);
    QCOMPARE_LT(mosaic::MosaicReader(scratch_ / "out" / kMosaicFile).grid().width, 1500);
    QCOMPARE_GT(test::scoreMosaic(scratch_ / "out" / kMosaicFile, flight / "ground.tif").found, 0.95);
  }

  void anImuTenTimesNoisierThanDeclaredIsNamed() {
    const fs::path flight = flightWith("noisy", {{"gyro_noise_deg_sqrt_h: 0.05", "gyro_noise_deg_sqrt_h: 5"}});
    test::editFile(flight / "flight.yaml", "gyro_noise_deg_sqrt_h: 5", "gyro_noise_deg_sqrt_h: 0.5");
    VERIFY_CODE(run(flight, {"--no-mosaic"}).findings.warnings, "imu-noisier");
  }

  void aLogWithNothingSoundNamesItsDamage() {
    const test::Scratch folder;
    const std::string key("\x06\x0e\x2b\x34\x02\x0b\x01\x01\x0e\x01\x03\x01\x01\0\0\0", 16);
    writeFile(folder / "long.klv", key + "\x84\xf0\xf0\xf0\xf0");
    const std::string error = test::inputErrorOf([&] { importFlight(folder / "long.klv"); });
    VERIFY_CONTAINS(error, "damaged, at byte 0");
    QCOMPARE(error.find("long.klv"), error.rfind("long.klv"));
  }
};

TRIPTYCH_TEST(AwkwardInputsTest)

}  // namespace triptych::app

#include "awkward_test.moc"
