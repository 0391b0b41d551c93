#include <fmt/core.h>

#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "nav/geometry/rotation.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;
using test::replaced;

class PosedFramesTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const std::string table_ =
      "filename,x,y,z,omega,phi,kappa\n00000,500000,5100000,900,0,0,0\n00001.JPG,700000,5100000,900,10,0,90\n";

  Flight read(const std::string& table, Settings settings = {.poses_crs = "EPSG:32632"}) {
    writeFile(settings.poses = scratch_ / "poses.csv", table);
    return importFlight(test::hillyFlight() / "frames", settings);
  }

  std::vector<Finding> faultOf(const std::string& table, const Settings& settings = {.poses_crs = "EPSG:32632"}) {
    return test::errorOf([&] { read(table, settings); });
  }

  /// The hilly flight's true poses in UTM, with all positions moved.
  Settings surveyOf(const Vector2d& error_m) {
    const terrain::Crs crs("EPSG:32734", "");
    const nav::Trajectory truth = importTruth(test::hillyFlight());
    std::string table = "file,x,y,z,omega_rad,phi_rad,kappa_rad\n";
    for (const Frame& frame : importFlight(test::hillyFlight()).frames) {
      const nav::TrajectoryPoint& point = truth[std::lround(frame.t * 10)];
      const Vector2d on_map = *crs.toMap(point.position);
      const Vector2d north = (*crs.toMap(nav::WorldFrame(point.position).fromPlan({1, 0})) - on_map).normalized();
      const Matrix3d map_from_ned{{north.x(), north.y(), 0}, {north.y(), -north.x(), 0}, {0, 0, -1}};
      const Matrix3d turn = map_from_ned * (nav::rotationFromRpy(point.attitude) * frame.body_from_camera) *
                            Vector3d(1, -1, -1).asDiagonal();
      const Vector3d angles = turn.eulerAngles(0, 1, 2);
      table += fmt::format("{},{},{},{},{},{},{}\n", frame.name, on_map.x() + error_m.x(), on_map.y() + error_m.y(),
                           point.position.height_m, angles.x(), angles.y(), angles.z());
    }
    writeFile(scratch_ / "survey.csv", table);
    writeFile(scratch_ / "survey.prj", crs.wkt());
    writeFile(scratch_ / "camera.yaml",
              "Survey camera:\n  type: brown\n  im_size: [400, 300]\n  focal_len: 9\n  sensor_size: [10, 7.5]\n  k1: "
              "-0.05\n");
    return {.camera = scratch_ / "camera.yaml",
            .poses = scratch_ / "survey.csv",
            .dtm = {test::hillyFlight() / "dtm.tif"},
            .dtm_heights = "ellipsoid"};
  }

  Results run(const Settings& settings) {
    Progress progress;
    return runProject({scratch_ / "out", test::hillyFlight() / "frames", settings}, progress);
  }

 private slots:
  void anglesTurnAboutTheMapsAxes() {
    const Flight flight = read(table_);
    QCOMPARE(flight.frames.size(), 2U);
    QCOMPARE_LT(flight.frames[0].telemetry.ned_from_camera.angularDistance(nav::panTiltRotation(0, 0)), 1e-5);
    // Omega looks to grid north, and kappa turns the image's right side there. It lies 1.86° east of true north.
    const Quaterniond grid_from_camera =
        nav::expRotation({0, 0, radians(-1.86)}) * flight.frames[1].telemetry.ned_from_camera;
    const Vector3d view(std::sin(radians(10)), 0, std::cos(radians(10)));
    QCOMPARE_LT((grid_from_camera * Vector3d::UnitZ() - view).norm(), 1e-3);
    QCOMPARE_LT((grid_from_camera * Vector3d::UnitX() - Vector3d(view.z(), 0, -view.x())).norm(), 1e-3);
    VERIFY_CODE(flight.findings.assumptions, "images-without-pose");
  }

  void heightsTakeTheTerrainModelsDatumUnlessTheyStateTheirOwn() {
    Settings settings{.poses_crs = "EPSG:32632", .dtm = {test::hillyFlight() / "dtm.tif"}, .dtm_heights = "egm96"};
    const nav::Geodetic place = *read(table_, settings).frames[0].telemetry.position;
    QCOMPARE(place.height_m, 900 + terrain::geoidHeight(place));
    settings.dtm_heights = "ellipsoid";
    QCOMPARE(read(table_, settings).frames[0].telemetry.position->height_m, 900.0);
    settings.poses_crs += "+5773";
    QCOMPARE(read(table_, settings).frames[0].telemetry.position->height_m, place.height_m);
  }

  void aBadTableIsRefusedAtItsLine() {
    VERIFY_CODE(faultOf(table_, {}), "no-crs");
    VERIFY_CODE(faultOf(replaced(table_, "kappa", "yaw")), "column-missing", "kappa");
    VERIFY_CODE(faultOf(replaced(table_, "700000", "far")), "not-a-number", "line 3");
    VERIFY_CODE(faultOf(replaced(table_, "00001.JPG", "00000.jpg")), "pose-twice");
    VERIFY_CODE(faultOf(table_, {.poses_crs = "EPSG:4326"}), "outside-crs", "line 2");
    VERIFY_CODE(faultOf("filename,x,y,z,omega,phi,kappa\nlost,5e5,51e5,900,0,0,0\n"), "poses-match-no-image");
    VERIFY_CODE(read(replaced(table_, "00001.JPG", "lost")).findings.warnings, "pose-images-missing", "lost (line 3)");
  }

  void posesAloneGiveATrueMosaic() {
    Settings settings = surveyOf({0, 0});
    settings.aid = "none";
    QCOMPARE(run(settings).solution.frames[0].camera, importFlight(test::hillyFlight()).cameraOf(0));
    const test::MosaicScore score =
        test::scoreMosaic(scratch_ / "out" / kMosaicFile, test::hillyFlight() / "ground.tif");
    QCOMPARE_GT(score.found, 0.95);
    QCOMPARE_LT(score.offset_p95_m, 2.0);  // The poses are those of the nearest tenth of a second.
    QCOMPARE(loadProject(scratch_ / "out").settings.poses, fs::canonical(settings.poses));
  }

  void terrainFindsPosesThatWereMoved() {
    Settings settings = surveyOf({90, -70});
    settings.mosaic = false;
    const Results results = run(settings);
    const nav::Geodetic first = results.solution.best.front().position;
    QCOMPARE_LT(nav::WorldFrame(first).toWorld(importTruth(test::hillyFlight())[1].position).norm(), 3.0);
    VERIFY_CODE(results.findings.warnings, "map-moved-positions");
  }

  void aLensThatIsNotModelledIsRefused() {
    const Settings settings = surveyOf({0, 0});
    const std::string camera = readText(settings.camera);
    for (const auto& [text, message] :
         {std::pair{replaced(camera, "brown", "spherical"), "line 2"}, {camera + "  k4: 0.1\n", "k4"}}) {
      writeFile(settings.camera, text);
      VERIFY_CONTAINS(test::inputErrorOf([&] { run(settings); }), message);
    }
  }
};

TRIPTYCH_TEST(PosedFramesTest)

}  // namespace triptych::app

#include "posed_frames_test.moc"
