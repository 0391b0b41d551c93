#include <opencv2/core.hpp>

#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "mosaic/image/map_image.h"
#include "terrain/raster/terrain_model.h"
#include "tests/support/flights.h"
#include "tests/support/ground_marks.h"

namespace triptych::app {

using Verdict = nav::CalibrationEstimate::Verdict;

/// The smoother and its results, on rendered frames.
class SmoothingTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";

  Results run(const fs::path& flight, const Settings& settings) {
    Progress progress;
    return runProject({out_, flight, settings}, progress, {.overwrites = true});
  }

  static test::Score scoreOf(const nav::Trajectory& track, const fs::path& flight = test::smallFlight()) {
    return test::score(track, flight / "truth.csv");
  }

 private slots:
  void aLoopMendsTheTrackBeforeIt() {
    const fs::path& flight = test::returningFlight();
    const Solution solution = run(flight, {.aid = "loop", .mosaic = false}).solution;
    QCOMPARE(solution.best.size(), solution.filtered.size());
    QCOMPARE_LT(scoreOf(solution.best, flight).max_m, scoreOf(solution.filtered, flight).max_m / 5);
    QCOMPARE_GT(scoreOf(solution.best, flight).within_three_sigma, 0.95);
    run(flight, {.aid = "loop", .mosaic = false, .smooth = false});
    QVERIFY(readText(out_ / "trajectory.csv") == readText(out_ / "filtered.csv"));
  }

  void aLateClockIsFoundSavedAndUsedAgain() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "late");
    test::editFile(flight / "flight.yaml", "time_offset_s: 0", "time_offset_s: 0.11");
    const Results results = run(flight, {.mosaic = false});
    VERIFY_CODE(results.findings.warnings, "calibration-corrected", "-0.1");
    QCOMPARE_LT(scoreOf(results.solution.best).rms_m, 1.5);
    VERIFY_CONTAINS(readText(out_ / kReportFile), "Time offset");

    QCOMPARE(test::triptych({"export", out_, "--format", "calibration", "--out", scratch_ / "kept.yaml"}).status, 0);
    const Results again = run(flight, {.camera = scratch_ / "kept.yaml", .mosaic = false});
    QCOMPARE(test::joined(again.findings.warnings), "");
    QCOMPARE_LT(
        std::abs(importFlight(flight, {.camera = out_ / kCalibrationFile}).mounts[0].corrected.time_offset_s + 0.11),
        0.01);
    QVERIFY(run(flight, {.mosaic = false, .calibrate = false}).solution.refinement.calibration.empty());
  }

  void aSteadyFlightCannotShowItsClock() {
    const std::string straight = test::replaced(test::replaced(test::smallScenario(), "turn_deg: 90", "turn_deg: 0"),
                                                "rocking_deg: 1", "rocking_deg: 0");
    const Results results =
        run(test::simulated("straight", test::replaced(straight, "sigma_position_m: 2,", "sigma_position_m: 30,")),
            {.aid = "sequential", .mosaic = false});
    const auto& parts = results.solution.refinement.calibration;
    QCOMPARE(std::ranges::find(parts, nav::CalibrationPart::kTimeOffset, &nav::CalibrationEstimate::part)->verdict,
             Verdict::kUnobservable);
    QCOMPARE(std::ranges::count(parts, Verdict::kRefined, &nav::CalibrationEstimate::verdict), 0);
  }

  void frozenAndJumpingFixesAreLeftOut() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "faulty");
    const std::vector<nav::GnssFix> fixes = importFlight(flight, {}).fixes;
    for (int i = 6; i < 26; ++i) {
      const nav::Geodetic& at = fixes[i < 12 ? 5 : i].position;
      test::replaceLine(flight / "gnss.csv", i + 2,
                        QString::asprintf("%.3f,%.9f,%.9f,%.3f,1,2", fixes[i].t, at.lat_deg + (i >= 18 ? 4e-4 : 0),
                                          at.lon_deg, at.height_m)
                            .toStdString());
    }
    const Results results = run(flight, {.mosaic = false});
    VERIFY_CODE(results.findings.warnings, "gnss-fault", "frozen");
    VERIFY_CODE(results.findings.warnings, "gnss-fault", "jump");
    QCOMPARE_LT(scoreOf(results.solution.best).rms_m, 2.0);
    QCOMPARE(loadResults(out_).solution.refinement.gnss_faults.size(), 2U);
    VERIFY_CONTAINS(readText(out_ / kReportFile), "8 left out");
  }

  void whereItFailsTheImagesAreLeftOutOrElseTheFiltersResultStands() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "askew");
    test::editFile(flight / "flight.yaml", "mount_rpy_deg: [0,", "mount_rpy_deg: [0, 0, 25] #");
    const Results without = run(flight, {.mosaic = false, .calibrate = false});
    VERIFY_CODE(without.findings.warnings, "images-left-out");
    QCOMPARE_LT(test::score(without.solution.best, flight / "truth.csv").rms_m, 1.5);

    // Control needs the images.
    writeFile(scratch_ / "askew.txt", test::gcpText(test::surveyOf(test::smallFlight()),
                                                    [](int frame) { return fmt::format("frames/{:05}.jpg", frame); }));
    const Results results = run(flight, {.gcp = scratch_ / "askew.txt", .mosaic = false, .calibrate = false});
    VERIFY_CODE(results.findings.warnings, "smoother-failed");
    QVERIFY(readText(out_ / "trajectory.csv") == readText(out_ / "filtered.csv"));
    QCOMPARE(readJson(out_ / kSummaryFile)["solved_by"], "filter");
  }

  void aLongFlightIsSolvedOnKeyframes() {
    const std::string video = test::replaced(
        test::smallScenario(), "rate_hz: 0.6, width: 400, height: 300, fx: 360, fy: 360, cx: 199.5, cy: 149.5",
        "rate_hz: 10.5, width: 160, height: 120, fx: 300, fy: 300, cx: 79.5, cy: 59.5");
    const fs::path flight = test::simulated("video", video);
    const Solution solution = run(flight, {.aid = "gnss,sequential", .mosaic = false}).solution;
    QCOMPARE_LT(solution.refinement.keyframes, std::ssize(solution.frames) / 3);
    QCOMPARE_GT(solution.refinement.keyframes, 10);
    QCOMPARE_LT(scoreOf(solution.best, flight).rms_m, 1.5);
    QCOMPARE_GT(scoreOf(solution.best, flight).within_three_sigma, 0.95);
  }

  void layersAndTheSurfaceAreWritten() {
    run(test::smallFlight(), {.layers = true});
    const auto largestOf = [&](const char* name) {
      const mosaic::MapImage layer(out_ / name);
      cv::Mat1f values = layer.readValues({{}, layer.size()}, layer.size());
      cv::patchNaNs(values);
      return cv::norm(values, cv::NORM_INF);
    };
    QCOMPARE(largestOf("mosaic-source.tif"), readJson(out_ / kSummaryFile)["frames"].get<double>() - 1);
    QCOMPARE_GE(largestOf("mosaic-overlap.tif"), 5.0);
    QCOMPARE_GT(largestOf("mosaic-sigma.tif"), 0.2);
    VERIFY_CONTAINS(readText(out_ / kReportFile), "What can be trusted");
    VERIFY_CONTAINS(readText(out_ / kReportFile), "Three frames or more");

    QCOMPARE(test::triptych({"export", out_, "--format", "surface", "--out", scratch_ / "surface.tif"}).status, 0);
    Findings findings;
    const auto heightIn = [&](const fs::path& file) {
      return terrain::TerrainModel({file}, {terrain::HeightDatum::kEllipsoid}, findings)
          .heightAt(importTruth(test::smallFlight())[100].position)
          .value();
    };
    QCOMPARE_LT(std::abs(heightIn(scratch_ / "surface.tif") - heightIn(test::smallFlight() / "dtm.tif")), 3.0);
    run(test::smallFlight(), {});
    QVERIFY(!fs::exists(out_ / "mosaic-source.tif"));
  }
};

TRIPTYCH_TEST(SmoothingTest)

}  // namespace triptych::app

#include "smoothing_test.moc"
