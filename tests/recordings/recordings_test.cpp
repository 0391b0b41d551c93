#include "app/files/table_reader.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "nav/filter/trajectory_error.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

/// The RMS distance between two sets of points, after the best shift and turn, and if `scaled` the best scale.
double misfit(const std::vector<Vector3d>& ours, const std::vector<Vector3d>& theirs, bool scaled) {
  const Eigen::Map<const Eigen::Matrix3Xd> from(ours.front().data(), 3, std::ssize(ours));
  const Eigen::Map<const Eigen::Matrix3Xd> to(theirs.front().data(), 3, std::ssize(theirs));
  const Eigen::Affine3d fit(Eigen::umeyama(from, to, scaled));
  return std::sqrt((fit * from - to).colwise().squaredNorm().mean());
}

bool isClosedLoop(const nav::UpdateRecord& update) {
  return update.kind == nav::Aid::kLoop && update.accepted;
}

}  // namespace

/// The recordings in the folder that `TRIPTYCH_TEST_DATA` names.
class RecordingsTest : public QObject {
  Q_OBJECT

  const fs::path data_ = qEnvironmentVariable("TRIPTYCH_TEST_DATA").toStdString();
  test::Scratch scratch_;

  Results run(const fs::path& input, const std::string& aid = "") {
    Progress progress;
    return runProject({scratch_ / input.filename(), data_ / input, {.aid = aid, .mosaic = false}}, progress);
  }

  /// For a test that reads the filter's results alone. smoothed_test.cpp has the smoother on these flights.
  Results filter(const fs::path& input, const std::string& aid, const std::vector<std::string>& triplets = {}) {
    Progress progress;
    return runProject({scratch_ / input.filename(),
                       data_ / input,
                       {.aid = aid, .mosaic = false, .smooth = false, .triplets = triplets}},
                      progress);
  }

 private slots:
  void initTestCase() { test::needSharedData(); }

  void idealStrapdown() {
    const Solution solution = run("flights/ideal", "none").solution;
    QCOMPARE(solution.filtered.back().t, 230.0);
    QCOMPARE_LT(test::score(solution.filtered, data_ / "flights/ideal/truth.csv").max_m, 0.035);
  }

  void loopWithImagesAlone() {
    const Solution solution = filter("flights/loop", "sequential").solution;
    const test::Score score = test::score(solution.filtered, data_ / "flights/loop/truth.csv");
    QCOMPARE_LT(score.drift_rms_m, 7.5);
    QCOMPARE_GT(score.within_three_sigma, 0.95);
    const Eigen::Array3d widest = 3 * Eigen::Array3d(14, 6, 4);
    for (const nav::TrajectoryPoint& point : solution.filtered)
      QVERIFY(
          ((point.position_covariance - solution.filtered[0].position_covariance).diagonal().array() < widest.square())
              .all());
  }

  void aScanHoldsItsTrackAndOwnsUpToItsScale() {
    const Solution solution = filter("flights/scan", "mosaic").solution;
    const test::Score score = test::score(solution.filtered, data_ / "flights/scan/truth.csv");
    QCOMPARE_LT(score.drift_rms_m, 45.0);
    QCOMPARE_GT(score.within_three_sigma, 0.95);
    QCOMPARE_LT(solution.filtered.back().positionSigma().y(), 115.0);
    QCOMPARE_GT(solution.filtered.back().positionSigma().x(), 120.0);
  }

  void oneLoopUndoesTheDrift() {
    for (const Results& results : {filter("flights/loop", "loop"), filter("flights/loop", "none", {"4,8,212"})}) {
      const auto loop = std::ranges::find_if(results.solution.updates, isClosedLoop);
      QVERIFY(loop != results.solution.updates.end());
      const auto errors = nav::errorsAgainst(results.solution.filtered, importTruth(data_ / "flights/loop"));
      const auto after = std::ranges::find_if(errors, [&](const auto& error) { return error.estimate->t > loop->t; });
      QCOMPARE_GT((std::prev(after)->position - errors.front().position).norm(), 500.0);
      QCOMPARE_LT((after->position - errors.front().position).norm(), 5.5);
    }
  }

  void eurocFromRest() {
    const Solution solution = run("data/euroc-v101").solution;
    TableReader truth(data_ / "data/euroc-v101/mav0/state_groundtruth_estimate0/data.csv", {"px"});
    std::vector<Vector3d> ours;
    std::vector<Vector3d> theirs;
    while (truth.next()) {
      const auto position = nav::positionAt(solution.world, solution.best, truth.number("time_ns") / 1e9);
      if (!position) continue;
      ours.push_back(*position);
      theirs.emplace_back(truth.number("px"), truth.number("py"), truth.number("pz"));
    }
    QCOMPARE_GT(ours.size(), 1000U);
    QCOMPARE_LT(misfit(ours, theirs, false), 0.1);
    // The accelerometers' scale error is in the sigmas, which would otherwise fall to 5 mm.
    for (const nav::TrajectoryPoint& point : solution.best)
      QCOMPARE_GE(point.positionSigma().minCoeff(), 0.01 * solution.world.toWorld(point.position).norm());
  }

  void brightonPhotos() {
    const Results results = run("data/brighton-photos");
    const Solution& solution = results.solution;
    QCOMPARE(solution.count(FrameStatus::kMatched), 18U);
    QCOMPARE_LT(*solution.reprojection_rms_px, 1.5);
    VERIFY_CODE(results.findings.warnings, "tags-wrong", "yaw", "6 frames");
    TableReader reference(data_ / "data/brighton-cameras.csv", {"file"});
    std::vector<Vector3d> ours;
    std::vector<Vector3d> theirs;
    while (reference.next()) {
      const nav::Pose pose =
          *std::ranges::find(solution.frames, reference.text("file"), &FrameResult::name)->world_from_camera;
      const Quaterniond attitude(reference.number("qw"), reference.number("qx"), reference.number("qy"),
                                 reference.number("qz"));
      QCOMPARE_LT(pose.rotation.angularDistance(attitude), radians(2.3));
      ours.push_back(pose.position);
      theirs.push_back(solution.world.toWorld(
          {reference.number("lat_deg"), reference.number("lon_deg"), reference.number("height_m")}));
    }
    QCOMPARE_LT(misfit(ours, theirs, true), 0.3);
  }

  void senecaPhotos() {
    const Solution solution = run("data/seneca-photos").solution;
    QCOMPARE_GE(solution.count(FrameStatus::kMatched), 58U);
    QCOMPARE(solution.count(FrameStatus::kMatched) + solution.count(FrameStatus::kNavigationOnly), 61U);
  }
};

TRIPTYCH_TEST(RecordingsTest)

}  // namespace triptych::app

#include "recordings_test.moc"
