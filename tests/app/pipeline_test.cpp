#include "app/pipeline/pipeline.h"

#include "app/output/output_folder.h"
#include "app/project/frame_repository.h"
#include "app/results/verdict.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::joined;

class PipelineTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path flight_ = scratch_ / "flight";
  const fs::path out_ = scratch_ / "out";

  Results run(const Settings& settings = {.mosaic = false}) {
    Progress progress;
    return runProject({out_, flight_, settings}, progress);
  }

  static test::Score scoreOf(const nav::Trajectory& trajectory) {
    return test::score(trajectory, test::smallFlight() / "truth.csv");
  }

  void dropSection(const std::string& first_key, const std::string& next_key) const {
    std::string text = readText(flight_ / "flight.yaml");
    const std::size_t from = text.find("\n" + first_key);
    writeFile(flight_ / "flight.yaml", text.erase(from, text.find("\n" + next_key) - from));
  }

 private slots:
  void init() {
    fs::remove_all(flight_);
    test::copyOfSmallFlight(flight_);
  }

  void aFlightBecomesATrajectoryAndAMosaic() {
    const Results results = run({});
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
    QCOMPARE(joined(results.findings.warnings), "");
    QCOMPARE_LT(scoreOf(results.solution.filtered).rms_m, 2.0);
    const test::MosaicScore score = test::scoreMosaic(out_ / kMosaicFile, flight_ / "ground.tif");
    QCOMPARE_GT(score.patches, 50);
    QCOMPARE_GT(score.found, 0.95);
    QCOMPARE_LT(score.offset_p95_m, 2.0);
  }

  void imagesAloneHoldTheDrift() {
    const Solution solution = run({.aid = "sequential", .mosaic = false}).solution;
    QCOMPARE_LT(scoreOf(solution.filtered).drift_rms_m, scoreOf(solution.inertial).drift_rms_m / 4);
    QCOMPARE_GT(scoreOf(solution.filtered).within_three_sigma, 0.95);
    QVERIFY(!fs::exists(out_ / kMosaicFile));  // The last test's is outdated.
  }

  void anImuAloneIsSaidToDrift() {
    VERIFY_CONTAINS(joined(verdictOn(run({.aid = "none", .mosaic = false}))), "Nothing aids the IMU");
    const std::string aided = joined(verdictOn(run({.aid = "gnss", .mosaic = false})));
    VERIFY_CONTAINS(aided, "rests on GNSS");
    QVERIFY(aided.find("Its height") == std::string::npos);
  }

  void neitherTruthNorThreadsChangeTheEstimate() {
    run();
    const std::string first = readText(out_ / "filtered.csv");
    fs::remove(out_ / "frames.sqlite");
    writeFile(flight_ / "truth.csv", "unreadable");
    run({.mosaic = false, .threads = 1});
    QVERIFY(readText(out_ / "filtered.csv") == first);
  }

  void rowsUseNoLaterDataAndTheRestIsListed() {
    run();
    const std::string whole = readText(out_ / "filtered.csv");
    const std::string imu = readText(flight_ / "imu.csv");
    writeFile(flight_ / "imu.csv", imu.substr(0, imu.find("\n20.020000,")));
    const Results results = run();
    QVERIFY(whole.starts_with(readText(out_ / "filtered.csv")));
    QCOMPARE(results.solution.count(FrameStatus::kRejected), 6U);
    VERIFY_CODE(results.findings.warnings, "imu-breaks-off", "6 frames");
  }

  void deniedFixesAreNotUsed() {
    const Solution solution = run({.aid = "gnss", .deny_gnss = {"10:20.5"}, .mosaic = false}).solution;
    QCOMPARE(solution.updates.size(), 20U);
    QCOMPARE_GT(solution.filtered[200].position_covariance.trace(),
                10 * solution.filtered[90].position_covariance.trace());
  }

  void oneUnreadableImageCostsOnlyItself() {
    fs::remove(flight_ / "frames/00003.jpg");
    fs::resize_file(flight_ / "frames/00009.jpg", 3000);
    const Results results = run({});
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 16U);
    QCOMPARE(results.solution.frames[9].status, FrameStatus::kRejected);
    VERIFY_CODE(results.findings.warnings, "frames-left-out", "frames/00003.jpg");
    QCOMPARE_GT(test::scoreMosaic(out_ / kMosaicFile, flight_ / "ground.tif").found, 0.95);
  }

  void withNoInitialStateGnssStartsIt() {
    dropSection("initial", "terrain");
    const Results results = run();
    VERIFY_CODE(results.findings.assumptions, "starts-at-first-fix");
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
    QCOMPARE_LT(scoreOf(results.solution.filtered).rms_m, 4.0);
    QCOMPARE_GT(scoreOf(results.solution.filtered).within_three_sigma, 0.95);
    fs::remove(flight_ / "gnss.csv");
    fs::remove(flight_ / "dtm.tif");
    const std::string yaml = readText(flight_ / "flight.yaml");
    writeFile(flight_ / "flight.yaml", yaml.substr(0, yaml.find("terrain:")));
    const Results unaided = run();
    VERIFY_CODE(unaided.findings.assumptions, "starts-from-images");
    const auto spanOf = [](const Results& own) {
      return (own.solution.frames.back().world_from_camera.value().position -
              own.solution.frames[3].world_from_camera.value().position)
          .norm();
    };
    QCOMPARE_LT(std::abs(spanOf(unaided) / spanOf(results) - 1), 0.05);
  }

  void gnssAloneInMotionSeeksNoFeatures() {
    dropSection("initial", "terrain");
    fs::remove_all(out_);
    const test::Outcome outcome = test::triptych({"run", flight_, "--out", out_, "--aid", "gnss", "--no-mosaic"});
    QCOMPARE(outcome.status, 0);
    Database repository(out_ / kRepositoryFile, Database::Access::kRead);
    Statement count = repository.prepare("SELECT count(*) FROM features");
    QVERIFY(count.step() && count.wholeNumber() == 0);
  }

  void withNoImuOrTerrainTheFramesAreAdjusted() {
    dropSection("imu", "ground_height_m");
    fs::remove(flight_ / "imu.csv");
    const Results results = run({});
    QCOMPARE(results.solution.best.size(), 18U);
    QVERIFY(!fs::exists(out_ / "filtered.csv"));
    VERIFY_CONTAINS(results.ground, "fitted");
    QCOMPARE_LT(scoreOf(results.solution.best).rms_m, 2.0);
    QCOMPARE_GT(test::scoreMosaic(out_ / kMosaicFile, flight_ / "ground.tif").found, 0.95);
  }

  void framesAtRestGiveNoFalseCertainty() {
    writeFile(scratch_ / "rest.yaml", test::smallScenario());
    test::editFile(scratch_ / "rest.yaml", "speed_m_s: 20", "speed_m_s: 0");
    test::editFile(scratch_ / "rest.yaml", "rocking_deg: 1", "rocking_deg: 0");
    test::editFile(scratch_ / "rest.yaml", "initial:", "#");
    QCOMPARE(test::triptych({"simulate", scratch_ / "rest.yaml", "--out", flight_}).status, 0);
    const Results results = run({});
    VERIFY_CODE(results.findings.assumptions, "starts-at-first-fix", "at rest");
    VERIFY_CODE(results.findings.warnings, "heading-unobserved");
    QVERIFY(results.mosaic);
    // No better than the mean of 31 fixes with 2 m of noise.
    QCOMPARE_GT(results.solution.filtered.back().position_covariance(2, 2), 0.99 * square(2) / 31);
  }

  void aWrongMountIsNamedAndGnssStillHolds() {
    test::editFile(flight_ / "flight.yaml", "mount_rpy_deg: [0, ", "mount_rpy_deg: [0, 0, 180] #");
    const Results results = run();
    VERIFY_CODE(results.findings.warnings, "updates-contradict-imu", "sequential");
    QCOMPARE_LT(scoreOf(results.solution.filtered).rms_m, 5.0);
  }

  void aMislabelledHeightDatumIsNamed() {
    const Results results = run({.dtm_heights = "egm96", .mosaic = false});
    VERIFY_CODE(results.findings.warnings, "datum-overridden", "ellipsoid");
    VERIFY_CODE(results.findings.warnings, "terrain-height-off", "above");
  }

  void aTerrainModelThatMissesGivesBothExtents() {
    writeFile(scratch_ / "far.asc", "ncols 2\nnrows 2\nxllcorner 14\nyllcorner 46\ncellsize 1\n7 7\n7 7\n");
    VERIFY_CODE(test::errorOf([&] { run({.dtm = {scratch_ / "far.asc"}, .dtm_crs = "EPSG:4326"}); }),
                "terrain-misses-flight");
  }

  void cancellingAtAnyStageLeavesEarlierResultsWhole() {
    run();
    const std::string summary = readText(out_ / "summary.json");
    for (const std::string stage : {"Checking frames", "Navigating", "Smoothing", "Routing seams", "Drawing the mosaic",
                                    "Saving the mosaic", "Writing results"}) {
      const std::stop_source stop;
      Progress progress([&](const std::string& name, double /*fraction*/) { name == stage&& stop.request_stop(); },
                        stop.get_token());
      QVERIFY_THROWS_EXCEPTION(Cancelled, runProject({out_, flight_, {.aid = "sequential"}}, progress));
      QCOMPARE(readText(out_ / "summary.json"), summary);
      fs::remove_all(out_ / kCheckpointsFolder);
      QCOMPARE(std::distance(fs::directory_iterator(out_), {}), 14);
      QCOMPARE(loadResults(out_).solution.frames.size(), 18U);
    }
  }

  void aDamagedRepositoryIsRebuilt() {
    run();
    writeFile(out_ / "frames.sqlite", std::string(5000, 'x'));
    VERIFY_CODE(loadResults(out_).findings.warnings, "repository-unreadable");
    const Results results = run();
    VERIFY_CODE(results.findings.warnings, "repository-rebuilt");
    QCOMPARE(results.solution.count(FrameStatus::kMatched), 18U);
  }
};

TRIPTYCH_TEST(PipelineTest)

}  // namespace triptych::app

#include "pipeline_test.moc"
