#include "app/pipeline/pipeline.h"
#include "tests/support/basemaps.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

using test::joined;

std::vector<nav::UpdateRecord> fixesOf(const Results& results, bool accepted) {
  std::vector<nav::UpdateRecord> fixes = results.solution.updates;
  std::erase_if(fixes, [&](const auto& update) { return !isFix(update.kind) || update.accepted != accepted; });
  return fixes;
}

}  // namespace

class FixRunTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  Results run(Settings settings, const fs::path& flight = test::hillyFlight()) {
    Progress progress;
    settings.mosaic = false;
    return runProject({scratch_ / "out", flight, settings}, progress, {.overwrites = true});
  }

  std::vector<fs::path> basemap(bool is_upside_down = false) {
    return {test::writeBasemap(test::hillyFlight(), scratch_ / "basemap.tif", [&](cv::Mat4b& pixels) {
      if (is_upside_down) cv::flip(pixels, pixels, 0);
    })};
  }

  fs::path copyWithout(const std::string& name, const std::vector<std::string>& parts) {
    return test::copyWithout(test::hillyFlight(), scratch_ / name, parts);
  }

  static test::Score scoreOf(const Results& results, double from_s) {
    nav::Trajectory late = results.solution.best;
    std::erase_if(late, [&](const nav::TrajectoryPoint& point) { return point.t < from_s; });
    return test::score(late, test::hillyFlight() / "truth.csv");
  }

 private slots:
  void terrainFixesALostStartAndItsGatesAreKept() {
    const Results results = run({.aid = "sequential,terrain"});
    QCOMPARE_GT(scoreOf(run({.aid = "sequential"}), 10).rms_m, 30.0);
    QCOMPARE_LT(scoreOf(results, 13).rms_m, 3.0);
    QCOMPARE_GT(scoreOf(results, 0).within_three_sigma, 0.95);
    run({.aid = "terrain"});
    const nav::UpdateRecord made = fixesOf(results, true).at(0);
    const nav::UpdateRecord read = fixesOf(loadResults(scratch_ / "out"), true).at(0);
    QVERIFY(read.gates.size() == made.gates.size() && read.residuals.size() == made.residuals.size() &&
            !read.residuals.empty());
    QVERIFY(std::ranges::all_of(read.gates, &nav::Gate::passes));
    QCOMPARE_LT(std::abs(read.residuals.back().residual_m - made.residuals.back().residual_m), 0.01);
  }

  void aFixCanBeSwitchedOff() {
    const int frame = fixesOf(run({.aid = "terrain"}), true).at(0).frames.back();
    const Results results = run({.aid = "terrain", .skip_updates = {"terrain:" + std::to_string(frame)}});
    QCOMPARE_GT(fixesOf(results, true).at(0).frames.back(), frame);
    QCOMPARE(results.solution.count(FrameStatus::kMatched), results.solution.frames.size());
  }

  void aBasemapOfOtherTonesFixesIt() {
    for (const char* aids : {"sequential,basemap", "basemap"}) {
      const Results results = run({.aid = aids, .basemap = basemap()});
      QCOMPARE_LT(scoreOf(results, 5).rms_m, 3.0);
      QCOMPARE_GT(results.solution.best.back().positionSigma().x(), 1.5);  // The basemap's own error stays.
    }
  }

  void withNoTerrainModelABasemapLeavesTheHeightUnknown() {
    const Results results = run({.aid = "sequential,basemap", .basemap = basemap()}, copyWithout("bare", {"terrain"}));
    QCOMPARE_LT(results.solution.best.back().positionSigma().head<2>().maxCoeff(), 4.0);
    QCOMPARE_GT(results.solution.best.back().positionSigma().z(), 35.0);
    QCOMPARE_GT(scoreOf(results, 0).within_three_sigma, 0.95);
  }

  void aBasemapOfOtherGroundGivesNoFix() {
    const Results results = run({.aid = "sequential,basemap", .basemap = basemap(true)});
    QVERIFY(fixesOf(results, true).empty());
    VERIFY_CODE(results.findings.warnings, "no-map-fix", "basemap");
  }

  void eachAidWorksWithNoImu() {
    const fs::path flight = copyWithout("no-imu", {"imu", "gnss"});
    for (const Settings& settings : {Settings{}, Settings{.aid = "sequential,basemap", .basemap = basemap()}}) {
      const test::Score score = scoreOf(run(settings, flight), 0);
      QCOMPARE_LT(score.rms_m, 4.0);
      QCOMPARE_GT(score.within_three_sigma, 0.95);
    }
  }

  void anUnknownHeadingIsSearchedFor() {
    const fs::path flight = copyWithout("turned", {"imu", "initial"});
    test::editFile(flight / "flight.yaml", "mount_rpy_deg: [0, -0, 0]", "mount_rpy_deg: [0, 0, 50]");
    QCOMPARE_GT(scoreOf(run({.aid = "sequential"}, flight), 0).rms_m, 200.0);
    QCOMPARE_LT(scoreOf(run({.aid = "sequential,terrain"}, flight), 0).rms_m, 4.0);
    QCOMPARE_LT(scoreOf(run({.aid = "sequential,basemap", .basemap = basemap()}, flight), 0).rms_m, 4.0);
  }

  void anAidWithNoMapNamesTheOption() {
    const fs::path bare = copyWithout("mapless", {"terrain"});
    VERIFY_CODE(test::errorOf([&] { run({.aid = "terrain"}, bare); }), "aid-unavailable", "--aid");
    VERIFY_CODE(test::errorOf([&] { run({.aid = "basemap"}); }), "aid-unavailable", "--aid");
    VERIFY_CODE(test::errorOf([&] { run({.basemap = {bare / "frames/00000.jpg"}}); }), "not-georeferenced");
    VERIFY_CODE(test::errorOf([&] { run({.aid = "gnss", .terrain_method = "two-frame"}); }), "option-needs-another",
                "--terrain-method");
    VERIFY_CODE(test::errorOf([&] { run({.dtm_sigma_m = -1}); }), "out-of-range", "--dtm-sigma");
  }
};

TRIPTYCH_TEST(FixRunTest)

}  // namespace triptych::app

#include "fix_run_test.moc"
