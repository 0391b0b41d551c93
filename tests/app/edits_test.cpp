#include "app/settings/edits.h"

#include <fmt/core.h>
#include <opencv2/core.hpp>

#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/checkpoints/run_memory.h"
#include "app/pipeline/pipeline.h"
#include "app/review/triplet_bench.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/matching/track_builder.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

std::vector<nav::UpdateRecord> acceptedLoops(const Solution& solution) {
  std::vector<nav::UpdateRecord> loops = solution.updates;
  std::erase_if(loops, [](const auto& update) { return update.kind != nav::Aid::kLoop || !update.accepted; });
  return loops;
}

/// Deletes every match of a triplet's last frame, and marks a few of its points again to the nearest pixel.
Settings withHandPointsAlone(const TripletPreview& preview, std::size_t count) {
  Settings settings{.aid = "none", .triplets = {toText(preview.frames)}};
  mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
  for (const mosaic::MatchedPair& pair : preview.pairs) builder.add(pair.first, pair.second, pair.matches);
  for (const auto& [id, track] : builder.tracks()) {
    if (!track.contains(preview.frames[2])) continue;
    settings.drop_points.push_back(toText(mosaic::MarkedPoint{{preview.frames[2], track.rbegin()->second.pixel()}}));
    mosaic::MarkedPoint point;
    for (const auto& [frame, keypoint] : track) point[frame] = keypoint.pixel().array().round();
    if (point.size() == 3 && id % 2 == 0 && settings.tie_points.size() < count)
      settings.tie_points.push_back(toText(point));
  }
  return settings;
}

}  // namespace

/// The analyst's edits, as the command and the project take them.
class EditsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";
  std::set<std::string> stages_;

  Results run(const Settings& settings, const fs::path& flight = test::smallFlight(), RunMemory* memory = nullptr) {
    stages_.clear();
    Progress progress([this](const std::string& stage, double /*fraction*/) { stages_.insert(stage); }, {});
    return runProject({out_, flight, settings}, progress, {.overwrites = true, .memory = memory});
  }

 private slots:
  void aSwitchedOffUpdateChangesNothingBeforeItInTheFilter() {
    const Solution whole = run({}).solution;
    for (const char* name : {"gnss:12", "sequential:7"}) {
      const Solution without = run({.skip_updates = {name}}).solution;
      QCOMPARE(without.updates.size(), whole.updates.size());
      QCOMPARE(std::ranges::count(without.updates, "it was switched off", &nav::UpdateRecord::reason), 1);
      QCOMPARE(without.filtered[110].positionSigma().norm(), whole.filtered[110].positionSigma().norm());
      QCOMPARE_GT(without.best[125].positionSigma().norm(), whole.best[125].positionSigma().norm());
    }
  }

  void aSwitchedOffLoopIsNotClosedByTheNextFrame() {
    Settings settings{.aid = "loop", .mosaic = false};
    const std::vector<int> first = acceptedLoops(run(settings, test::returningFlight()).solution).at(0).frames;
    settings.skip_updates = {toText(UpdateName{nav::Aid::kLoop, first})};
    const auto others = acceptedLoops(run(settings, test::returningFlight()).solution);
    QVERIFY(!others.empty());
    for (const nav::UpdateRecord& loop : others) QVERIFY(loop.frames[0] != first[0]);
  }

  void photosSwitchOffToo() {
    const Solution solution =
        run({.skip_frames = {3}, .skip_updates = {"sequential:9"}}, test::makePhotoFolder(scratch_ / "photos"))
            .solution;
    QCOMPARE(solution.frames[3].status, FrameStatus::kRejected);
    QVERIFY(solution.frames[3].footprint.empty());
    QCOMPARE(solution.frames[9].status, FrameStatus::kNavigationOnly);
    QCOMPARE(solution.count(FrameStatus::kMatched), 16U);
  }

  void handPointsCloseALoopWhereMatchingFails() {
    const Solution drifted = run({.aid = "none", .mosaic = false}, test::returningFlight()).solution;
    const TripletPreview preview = TripletBench(out_, drifted).preview({10, 11, 47}, {});
    QVERIFY(acceptedLoops(run(withHandPointsAlone(preview, 0), test::returningFlight()).solution).empty());
    const Solution mended = run(withHandPointsAlone(preview, 10), test::returningFlight()).solution;
    QCOMPARE(acceptedLoops(mended).size(), 1U);
    const auto residuals = [](const Solution& solution) {
      return nav::WorldFrame(importTruth(test::returningFlight()).back().position)
          .toWorld(solution.best.back().position)
          .norm();
    };
    QCOMPARE_LT(10 * residuals(mended), residuals(drifted));
  }

  void partnersAreRankedAndTheirPreviewIsNearTheCorrection() {
    run({.aid = "none"}, test::returningFlight());
    const Json best = Json::parse(test::triptych({"triplet", out_, "47", "--json"}).out).at(0);
    const auto frames = best["frames"].get<nav::Triplet>();
    QCOMPARE_LT(std::abs(frames[0] - 10), 4);
    const double previewed = Vector3d(best["correction_ned_m"].get<std::vector<double>>().data()).norm();
    const auto loops =
        acceptedLoops(run({.aid = "none", .triplets = {toText(frames)}}, test::returningFlight()).solution);
    QCOMPARE_LT(std::abs(previewed / loops.at(0).innovation_m.value() - 1), 0.15);
    QCOMPARE(test::triptych({"triplet", out_, "48"}).status, 2);
  }

  void aBoundaryLimitsTheMosaic() {
    const nav::WorldFrame world({-33.9, 18.6, 400});
    run({.gsd_m = 1,
         .boundary =
             toText(std::vector{world.fromPlan({50, 50}), world.fromPlan({150, 50}), world.fromPlan({150, 150})})});
    cv::Mat alpha;
    cv::extractChannel(mosaic::MosaicReader(out_ / kMosaicFile).overview(1000), alpha, 3);
    QCOMPARE_LT(std::abs(cv::countNonZero(alpha) - 5000), 60);
    VERIFY_CODE(test::errorOf([&] { run({.boundary = "1,1/1,2/2,2"}); }), "boundary-misses-flight", "--boundary");
  }

  void aRerunRedoesOnlyWhatChanged() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "flight");
    RunMemory memory;
    const auto navigates = [&](const Settings& settings) {
      run(settings, flight, &memory);
      return stages_.contains("Navigating");
    };
    QVERIFY(navigates({}));
    const std::string first = readText(out_ / "trajectory.csv") + readText(out_ / "cameras.csv");
    QVERIFY(navigates({.skip_frames = {4}}));
    QVERIFY(!navigates({.gsd_m = 3}));
    QVERIFY(readText(out_ / "trajectory.csv") + readText(out_ / "cameras.csv") == first);
    test::replaceLine(flight / "gnss.csv", 5, "");
    QVERIFY(navigates({}));
  }

  void aCalibrationReplacesTheFlightsOwn() {
    writeFile(scratch_ / "lens.yaml", "width: 400\nheight: 300\nfx: 350\nfy: 351\ncx: 200\ncy: 150\n");
    QCOMPARE(importFlight(test::smallFlight(), {.camera = scratch_ / "lens.yaml"}).cameraOf(0).fy, 351.0);
    QCOMPARE(importFlight(test::smallFlight(), {.camera = test::smallFlight() / "flight.yaml", .focal_px = 720})
                 .cameraOf(0)
                 .fy,
             720.0);
    test::editFile(scratch_ / "lens.yaml", "cy: 150", "cy: 150\nk1: 0.1");
    VERIFY_CODE(test::errorOf([&] { importFlight(test::smallFlight(), {.camera = scratch_ / "lens.yaml"}); }),
                "unknown-key", "lens.yaml");
  }

  void aGroundPointsSigmaCoversItsError() {
    const Solution solution = run({.aid = "sequential"}).solution;
    const std::string place = toText(std::vector{solution.world.fromPlan({150, 60})});
    const Json point = Json::parse(test::triptych({"locate", out_, "--at", place, "--json"}).out);
    QCOMPARE_GE(point["frames"].size(), 2U);
    const double sigma = std::hypot(point["sigma_n_m"].get<double>(), point["sigma_e_m"].get<double>());
    QCOMPARE_LT(test::scoreMosaic(out_ / kMosaicFile, test::smallFlight() / "ground.tif").offset_p95_m, 3 * sigma);
    QCOMPARE_LT(sigma, 6.0);
    QCOMPARE(test::triptych({"locate", out_, "--at", "10,10"}).status, 2);
  }

  void editsAreStoredAndBadOnesRefused() {
    Project project{out_,
                    fs::canonical(test::smallFlight()),
                    {.camera = scratch_ / "lens.yaml",
                     .focal_px = 400,
                     .boundary = "1,1/1,2/2,2",
                     .triplets = {"1,2,9"},
                     .skip_frames = {4},
                     .skip_updates = {"gnss:3"},
                     .tie_points = {"1:5,6/2:7,8"},
                     .drop_points = {"3:1,2"}}};
    project.settings.backdrop = scratch_ / "map.tif";
    saveProject(project);
    QVERIFY(loadProject(out_) == project);
    for (const auto& [option, value] : {std::pair("--skip-frame", "18"),
                                        {"--skip-update", "gnss:3.5"},
                                        {"--skip-update", "sequential"},
                                        {"--skip-update", "loop:1,2,99"},
                                        {"--tie-point", "1:5,6"},
                                        {"--tie-point", "1:5,6/1:7,8"},
                                        {"--tie-point", "1:5,6/2:900,8"},
                                        {"--drop-point", "1:5"},
                                        {"--boundary", "1,1/2,2"},
                                        {"--focal", "4.5"}}) {
      const test::Outcome outcome =
          test::triptych({"run", test::smallFlight(), "--out", scratch_ / "never", option, value});
      QCOMPARE(outcome.status, 2);
      VERIFY_CONTAINS(outcome.messages, option);
    }
  }
};

TRIPTYCH_TEST(EditsTest)

}  // namespace triptych::app

#include "edits_test.moc"
