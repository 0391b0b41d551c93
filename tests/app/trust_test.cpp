#include <fmt/core.h>

#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/checks/dome_check.h"
#include "app/pipeline/pipeline.h"
#include "app/results/accuracy.h"
#include "app/simulate/scenario.h"
#include "mosaic/image/image_file.h"
#include "nav/geometry/rotation.h"
#include "nav/sensors/gnss_errors.h"
#include "nav/simulation/sensors.h"
#include "tests/support/flights.h"
#include "tests/support/ground_marks.h"

namespace triptych::app {

using Grade = Trust::Grade;

/// The checks on a result, the way down when one fails, and the grade and accuracy that it is given.
class TrustTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";

  Results run(const fs::path& flight, const Settings& settings = {.mosaic = false}) {
    Progress progress;
    return runProject({out_, flight, settings}, progress, {.overwrites = true});
  }

  fs::path photosWith(const std::string& name, const test::Tags& tags) {
    const fs::path folder = test::makePhotoFolder(scratch_ / name);
    for (const fs::directory_entry& photo : fs::directory_iterator(folder)) test::writeTags(photo, tags);
    return folder;
  }

  /// The small flight's positions, each off by some tens of metres, and perhaps a recorded attitude.
  Settings withWildPositions(bool has_attitudes) {
    const nav::Trajectory truth = importTruth(test::smallFlight());
    nav::Noise noise(3);
    std::string table = std::string("filename,lat,lon,z") + (has_attitudes ? ",yaw,pitch,roll\n" : "\n");
    for (const Frame& frame : importFlight(test::smallFlight()).frames) {
      const nav::TrajectoryPoint& point = truth[std::lround(frame.t * 10)];
      const nav::Geodetic at = nav::WorldFrame(point.position).toGeodetic({noise.normal(30), noise.normal(30), 0});
      table += fmt::format("{},{},{},{}", frame.file.filename().string(), at.lat_deg, at.lon_deg, at.height_m);
      const Vector3d angles = degrees(1) * point.attitude;
      table += has_attitudes ? fmt::format(",{},{},{}\n", angles.z(), angles.y(), angles.x()) : "\n";
    }
    writeFile(scratch_ / "wild.csv", table);
    return {.poses = scratch_ / "wild.csv"};
  }

  static Check checkIn(const Results& results, const std::string& name) {
    const auto found = std::ranges::find(results.trust.checks, name, &Check::name);
    return found != results.trust.checks.end() ? *found : throw std::runtime_error("There is no check " + name);
  }

  /// Five by five cameras, 50 m over ground that falls away from the middle with this curvature (1/m).
  static std::optional<Check> domeOf(double ground_curvature, double camera_curvature) {
    Flight flight;
    Solution solution;
    for (int i = 0; i < 25; ++i) {
      const Vector2d place(20 * (i / 5 - 2), 20 * (i % 5 - 2));
      const Vector3d axis(-camera_curvature * place.x(), -camera_curvature * place.y(), 1);
      flight.frames.emplace_back();
      solution.frames.push_back(
          {.status = FrameStatus::kMatched,
           .world_from_camera = {{Quaterniond::FromTwoVectors(Vector3d::UnitZ(), axis), {place.x(), place.y(), 0}}}});
      for (int k = 0; k < 5; ++k) {
        const Vector2d at = place + Vector2d(2 * k, -k);
        solution.tie_points.emplace_back(at.x(), at.y(), 50 + ground_curvature * at.squaredNorm() / 2);
      }
    }
    return checkDome(flight, solution);
  }

 private slots:
  void ce90IsThatOfTheNormalDistribution() {
    QCOMPARE_LT(std::abs(circularError90(std::array<Matrix2d, 1>{Matrix2d::Identity()}) - 2.146), 1e-3);
    QCOMPARE_LT(std::abs(circularError90(std::array<Matrix2d, 1>{Matrix2d::Constant(0.5)}) - 1.645), 1e-2);
  }

  void aSoundFlightStatesAnAccuracyThatHolds() {
    const Trust trust = run(test::smallFlight(), {}).trust;
    QCOMPARE(trust.grade, Grade::kSound);
    QCOMPARE_LT(test::scoreMosaic(out_ / kMosaicFile, test::smallFlight() / "ground.tif").offset_p95_m,
                1.2 * trust.accuracy.mosaic_ce90_m.value());
    QCOMPARE_LT(trust.accuracy.track_ce90_m.value(), 2.0);
    const Json summary = readJson(out_ / kSummaryFile);
    QCOMPARE(summary["grade"], "sound");
    QCOMPARE(summary["checks"][0]["passed"], true);
    QCOMPARE(loadResults(out_).trust.accuracy.track_le90_m, trust.accuracy.track_le90_m);
    VERIFY_CONTAINS(readText(out_ / kReportFile), "solved less recorded");
  }

  void aBlockThatContradictsItsPositionsFallsBackOnItsTelemetry() {
    const Results results = run(test::smallFlight() / "frames", withWildPositions(true));
    QCOMPARE(results.trust.grade, Grade::kDoubtful);
    VERIFY_CODE(results.findings.warnings, "images-left-out");
    QCOMPARE_GT(results.trust.accuracy.track_ce90_m.value(), 30.0);
  }

  void withNoAttitudesToFallBackOnItFails() {
    const Settings settings = withWildPositions(false);
    const test::Outcome outcome = test::triptych(
        {"run", test::smallFlight() / "frames", "--poses", settings.poses, "--out", scratch_ / "failed"});
    QCOMPARE(outcome.status, 1);
    VERIFY_CODE(outcome.findings, "run-failed");
    QVERIFY(!fs::exists(scratch_ / "failed" / kMosaicFile) && fs::exists(scratch_ / "failed" / kReportFile));
    QVERIFY(!loadResults(scratch_ / "failed").trust.accuracy.track_ce90_m);
  }

  void aDomeIsToldFromAHill() {
    QVERIFY(!domeOf(1e-3, 1e-3).value().passed());
    QVERIFY(domeOf(1e-3, 0).value().passed());
    QVERIFY(domeOf(0, 1e-3).value().passed());
  }

  void noCalibrateHoldsAPhotosLens() {
    const fs::path photos = photosWith("held", {});
    const Results results = run(photos, {.mosaic = false, .calibrate = false});
    QCOMPARE_GT(results.solution.count(FrameStatus::kMatched), 15U);
    QVERIFY(results.solution.frames[0].camera == importFlight(photos).cameraOf(0));
  }

  void aFactoryLensIsReadUnlessItDoesNotFitTheImage() {
    const char* key = "Xmp.drone-dji.DewarpData";
    const nav::Camera lens =
        importFlight(photosWith("factory", {{key, "2020-01-01;361,361,2,-1,-0.05,0.01,0,0,0.002"}})).cameraOf(0);
    QVERIFY(lens == (nav::Camera{400, 300, 361, 361, 201.5, 148.5, {-0.05, 0.01, 0, 0, 0.002}}));
    QCOMPARE(importFlight(photosWith("resized", {{key, "2020-01-01;3610,3610,2,-1,-0.05,0.01,0,0,0"}}))
                 .cameraOf(0)
                 .distortion[0],
             0.0);
  }

  void aLaserRangeIsTheHeightAboveTheGround() {
    const Flight flight = importFlight(
        photosWith("laser", {{"Xmp.drone-dji.LRFStatus", "Normal"}, {"Xmp.drone-dji.LRFTargetDistance", "190"}}));
    QCOMPARE_LT(std::abs(flight.frames[0].telemetry.heightAboveGround().value() - 190), 1.0);
  }

  void positionsThatRepeatExactlyAreLeftOut() {
    const fs::path photos = photosWith("frozen", {});
    for (const char* name : {"00008.jpg", "00009.jpg", "00010.jpg", "00011.jpg"})
      test::writeTags(photos / name, {{"Exif.GPSInfo.GPSLatitude", "338985/10000 0/1 0/1"},
                                      {"Exif.GPSInfo.GPSLongitude", "186020/10000 0/1 0/1"}});
    const Flight flight = importFlight(photos);
    VERIFY_CODE(flight.findings.warnings, "positions-frozen", "00011.jpg");
    QVERIFY(flight.frames[8].telemetry.position && !flight.frames[11].telemetry.position);
  }

  void groupsThatShareNoGroundAreNamed() {
    const Results results = run(photosWith("apart", {}), {.mosaic = false, .skip_frames = {5, 6, 7, 8, 9, 10, 11, 12}});
    VERIFY_CODE(results.findings.warnings, "groups-apart", "00000.jpg", "00013.jpg");
  }

  void controlFromAHandHeldReceiverIsAllUsed() {
    std::vector<SurveyedPoint> points = test::surveyOf(test::smallFlight());
    nav::Noise noise(2);
    for (SurveyedPoint& point : points) point.place = nav::WorldFrame(point.place).toGeodetic(noise.normal3(4));
    writeFile(scratch_ / "gcp.txt", test::gcpText(points, [](int frame) { return fmt::format("{:05}.jpg", frame); }));
    const Results results = run(photosWith("control", {}), {.gcp = scratch_ / "gcp.txt", .mosaic = false});
    VERIFY_CODE(results.findings.assumptions, "control-sigma-found");
    QVERIFY(!results.findings.has("control-point-wrong"));
    QCOMPARE_GT(results.trust.accuracy.track_ce90_m.value(), 2.0);
    const Check left_out = checkIn(results, "control-left-out");
    QVERIFY(left_out.passed());
    QCOMPARE_GT(left_out.value, 2.0);
  }

  void aPoseTablesTimesAreRead() {
    writeFile(scratch_ / "timed.csv",
              "filename,t,lat,lon,z\n00000.jpg,5.0,-33.9,18.6,400\n00001.jpg,5.25,-33.8999,18.6,400\n");
    const Flight flight = importFlight(test::smallFlight() / "frames", {.poses = scratch_ / "timed.csv"});
    QCOMPARE(flight.frames.at(1).t, 0.25);
    QVERIFY(!flight.utc_at_zero);
  }

  void aFrozenFrameIsLeftOut() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "twins");
    fs::copy(flight / "frames/00016.jpg", flight / "frames/00017.jpg", fs::copy_options::overwrite_existing);
    fs::remove(flight / "imu.csv");
    std::string yaml = readText(flight / "flight.yaml");
    writeFile(flight / "flight.yaml", yaml.erase(yaml.find("imu:"), yaml.find("initial:") - yaml.find("imu:")));
    const Solution solution = run(flight).solution;
    QVERIFY(solution.frames.at(17).status == FrameStatus::kRejected);
    QCOMPARE(solution.count(FrameStatus::kMatched), 17U);
  }

  void aPhotoOfTheSkyIsLeftOut() {
    const fs::path photos = photosWith("sky", {{"Xmp.drone-dji.GimbalYawDegree", ""},
                                               {"Xmp.drone-dji.GimbalPitchDegree", ""},
                                               {"Xmp.drone-dji.GimbalRollDegree", ""}});

    writeFile(photos / "00000.jpg", mosaic::encodeImage(cv::Mat(300, 400, CV_8UC3, cv::Scalar(140, 180, 240)), ".jpg"));
    test::writeTags(photos / "00000.jpg", {{"Exif.Photo.DateTimeOriginal", "2024:05:01 10:00:00"},
                                           {"Exif.GPSInfo.GPSLatitude", "339/10 0/1 0/1"},
                                           {"Exif.GPSInfo.GPSLatitudeRef", "S"},
                                           {"Exif.GPSInfo.GPSLongitude", "186/10 0/1 0/1"},
                                           {"Exif.GPSInfo.GPSLongitudeRef", "E"},
                                           {"Exif.GPSInfo.GPSAltitude", "400/1"}});
    const Results results = run(photos);
    VERIFY_CODE(results.findings.warnings, "frames-may-show-sky", "00000.jpg");
    QCOMPARE(results.solution.frames[0].status, FrameStatus::kRejected);

    QCOMPARE(results.solution.count(FrameStatus::kMatched), 17U);
  }

  void aStepInHeightAcrossAShortPauseIsASortiesOffset() {
    const fs::path photos = photosWith("battery", {});
    const Flight flight = importFlight(photos);
    for (const Frame& frame : std::span(flight.frames).subspan(9))
      test::writeTags(frame.file, {{"Exif.Photo.DateTimeOriginal", fmt::format("2024:05:01 10:01:{:02.0f}", frame.t)},
                                   {"Exif.GPSInfo.GPSAltitude",
                                    fmt::format("{:.0f}/100", 100 * (frame.telemetry.position->height_m + 15))}});
    const Results results = run(photos);
    VERIFY_CODE(results.findings.assumptions, "sortie-offset", "00009.jpg");
    QCOMPARE_LT(std::abs(results.solution.best[13].position.height_m - 400), 2.5);
  }

  void footprintsFarFromTheTelemetrysAreDoubtful() {
    const Results results = run(photosWith("low", {{"Xmp.drone-dji.RelativeAltitude", "+60"}}));
    QVERIFY(!checkIn(results, "footprints").passed());
    QCOMPARE(results.trust.grade, Grade::kDoubtful);
  }

  void aWrongSurfaceTearsTheOverlaps() {
    const Results results = run(test::smallFlight(), {.aid = "gnss,sequential", .dtm_heights = "egm96", .gsd_m = 4});
    QVERIFY(!checkIn(results, "overlaps").passed());
    QCOMPARE(results.trust.grade, Grade::kDoubtful);
  }

  void aSimulatedMountIsExactOnlyWithNoFaults() {
    Scenario scenario = parseScenario(test::smallScenario(), "small");
    const nav::TrueMotion motion = nav::fly(scenario.plan, 50);
    const nav::Pose declared = motion.at(5).world_from_body * scenario.bodyFromCamera({});
    nav::Noise noise(1);
    QCOMPARE(scenario.expose(motion, {5}, {{}}, noise)[0].position, declared.position);
    scenario.has_sensor_faults = true;
    constexpr int kDraws = 400;
    Eigen::Array2d squares = Eigen::Array2d::Zero();
    for (int i = 0; i < kDraws; ++i) {
      const nav::Pose camera = scenario.expose(motion, {5}, {{}}, noise)[0];
      squares += Eigen::Array2d((camera.position - declared.position).norm() / scenario.plan.speed,
                                camera.rotation.angularDistance(declared.rotation) / std::numbers::sqrt3)
                     .square();
    }
    QCOMPARE_LT(((squares / kDraws).sqrt() / Eigen::Array2d(0.004, radians(0.04)) - 1).abs().maxCoeff(), 0.15);
  }

  void aScanWithTheFaultsOfRealSensorsIsSound() {
    const fs::path folder =
        test::simulated("faulty", test::replaced(test::scanScenario(), "sensor_faults: false\n", ""));
    const Flight flight = importFlight(folder);
    QCOMPARE_GT(flight.imu.scale_error, 0.0);
    QCOMPARE_GT(std::abs(flight.gimbalOf(0).tilt), radians(0.02));
    const Results results = run(folder, {.aid = "gnss,mosaic", .mosaic = false});
    QCOMPARE(results.trust.grade, Grade::kSound);
    for (const Code code : {Code("imu-noisier"), Code("calibration-corrected"), Code("updates-contradict-imu")})
      QVERIFY(!results.findings.has(code));
    QCOMPARE_GT(test::score(results.solution.best, folder / "truth.csv").within_three_sigma, 0.95);
  }

  void simulatedGnssErrorsLast() {
    const nav::TrueMotion motion = nav::fly({{46, 8, 1000}, 25, 0, 0, {{200}}}, 10);
    nav::Noise noise(1);
    QVERIFY(nav::GnssErrors::of(nav::simulateGnss(motion, {.lasts = true}, noise)).lasts());
    QVERIFY(!nav::GnssErrors::of(nav::simulateGnss(motion, {}, noise)).lasts());
  }

  void theTerrainModelHoldsAScanWithNoImu() {
    const nav::Trajectory truth = importTruth(test::scanFlight());
    nav::Noise noise(6);
    std::string table = "filename,t,lat,lon,z,yaw,pitch,roll\n";
    for (const Frame& frame : importFlight(test::scanFlight()).frames) {
      const nav::TrajectoryPoint& point = truth[std::lround(frame.t * 10)];
      const Vector3d angles =
          degrees(1) *
          nav::rpyFromRotation(nav::expRotation(noise.normal3(radians(0.03))) * nav::rotationFromRpy(point.attitude) *
                               frame.body_from_camera * nav::panTiltRotation(0, 0).conjugate());
      table += fmt::format("{},{},{},{},{},{},{},{}\n", frame.file.filename().string(), frame.t, point.position.lat_deg,
                           point.position.lon_deg, point.position.height_m, angles.z(), angles.y(), angles.x());
    }
    writeFile(scratch_ / "scan.csv", table);
    const Results results = run(test::scanFlight() / "frames", {.camera = test::scanFlight() / "flight.yaml",
                                                                .poses = scratch_ / "scan.csv",
                                                                .dtm = {test::scanFlight() / "dtm.tif"},
                                                                .dtm_heights = "ellipsoid"});
    QVERIFY(!results.findings.has("no-map-fix"));
    QCOMPARE(results.trust.grade, Grade::kSound);
    QCOMPARE_LT(test::scoreMosaic(out_ / kMosaicFile, test::scanFlight() / "ground.tif").offset_p95_m, 1.5);
  }

  void anImuThatDeclaresNoScaleErrorHasTheUsualOne() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "undeclared");
    QCOMPARE(importFlight(flight).imu.scale_error, 0.0);
    test::editFile(flight / "flight.yaml", "  scale_error_ppm: 0\n", "");
    QCOMPARE(importFlight(flight).imu.scale_error, 0.002);
  }

  void aLastingGnssErrorDoesNotAverageAway() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "lasting");
    const nav::Trajectory truth = importTruth(flight);
    nav::Noise noise(4);
    std::string table = "t,lat_deg,lon_deg,height_m,sigma_h_m,sigma_v_m\n";
    for (std::size_t i = 0; i < truth.size(); i += 10) {
      const nav::Geodetic at = nav::WorldFrame(truth[i].position).toGeodetic(Vector3d(2, -2, 3) + noise.normal3(0.3));
      table += fmt::format("{},{},{},{},2,3\n", truth[i].t, at.lat_deg, at.lon_deg, at.height_m);
    }
    writeFile(flight / "gnss.csv", table);
    test::editFile(flight / "flight.yaml", "sigma_position_m: 2", "sigma_position_m: 30");
    const Results results = run(flight, {.aid = "gnss,sequential", .mosaic = false});
    QVERIFY(!results.findings.has("gnss-fault") && !results.findings.has("updates-contradict-imu"));
    QCOMPARE(results.trust.grade, Grade::kSound);
    for (const nav::Trajectory* track : {&results.solution.filtered, &results.solution.best}) {
      QCOMPARE(test::score(*track, flight / "truth.csv").within_three_sigma, 1.0);
      QCOMPARE_LT(std::abs(track->back().positionSigma().x() - 1.9), 0.4);
    }
  }
};

TRIPTYCH_TEST(TrustTest)

}  // namespace triptych::app

#include "trust_test.moc"
