#include "nav/geometry/rotation.h"
#include "nav/papers/block_by_pairs.h"
#include "nav/papers/two_frame_gates.h"
#include "tests/support/hill_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {

using test::HillFlight;

class TwoFrameTest : public QObject {
  Q_OBJECT

  const WorldFrame world_{HillFlight::kGround};
  const terrain::FractalGround hills_{HillFlight::kGround, 300, 1};
  const Matrix6d prior_ = Vector6d(400, 400, 400, 1e-4, 1e-4, 1e-4).asDiagonal();

  static std::vector<Pose> camerasApart(double baseline_m) {
    return {{panTiltRotation(0.05, 0), {0, 0, -1000}}, {panTiltRotation(0, 0.03), {baseline_m, 0, -1000}}};
  }

  [[nodiscard]] std::vector<Track> tracksOver(const Surface& ground, const std::vector<Pose>& cameras,
                                              std::uint64_t seed = 1) const {
    return PointScene({Camera::ideal(1000, 1000, 866), 1000, 300, 150, 0.5, {}, &ground, world_}, cameras, seed)
        .pair(0, 1);
  }

  /// From a start that is 35 m and a third of a degree off.
  [[nodiscard]] TwoFrameSolution solve(const Surface& model, const std::vector<Track>& tracks,
                                       const std::vector<Pose>& cameras) const {
    const Pose off{expRotation({0.003, -0.004, 0.003}), {25, -20, 15}};
    return solveTwoFrames({&model, 2.3}, world_, tracks, TwoFramePoses::of(off * cameras[0], off * cameras[1]));
  }

 private slots:
  void derivativesMatchDifferences() {
    constexpr double kStep = 1e-6;
    const TwoFramePoses poses = TwoFramePoses::of(camerasApart(200)[0], camerasApart(200)[1]);
    const Track track{{0, {0.2, -0.1}}, {1, {0.27, 0.12}}};
    const TangentPlane plane{{50, 200, 20}, {-0.2, 0.1, -1}};
    const FlowConstraint at(poses, track, plane);
    const auto slopeTo = [&](const FlowConstraint& other) { return Vector3d((other.value - at.value) / kStep); };
    for (int i = 0; i < 12; ++i) {
      const TwoFramePoses moved = poses.correctedBy(kStep * VectorXd::Unit(12, i));
      QCOMPARE_LT((slopeTo({moved, track, plane}) - at.by_poses.col(i)).norm(), 1e-4 * at.by_poses.col(i).norm());
      const Vector6d second = errorOf(poses.worldFromSecond(), moved.worldFromSecond()) / kStep;
      QCOMPARE_LT((second - poses.secondByError().col(i)).norm(), 1e-3);
    }
    const Track flowed{track[0], {1, track[1].point + Vector2d(kStep, 0)}};
    QCOMPARE_LT((slopeTo({poses, flowed, plane}) - at.by_flow.col(0)).norm(), 1e-4);
    const TangentPlane raised{plane.point - kStep * Vector3d::UnitZ(), plane.normal};
    QCOMPARE_LT((slopeTo({poses, track, raised}) - at.by_height).norm(), 1e-8);
  }

  void theClosedFormSigmaIsTheErrorsSize() {
    const std::vector<Pose> cameras = camerasApart(200);
    double squares = 0;
    double variances = 0;
    int accepted = 0;
    for (std::uint64_t seed = 1; seed <= 30; ++seed) {
      const TwoFrameSolution solution =
          solve(terrain::SampledGround(hills_, {}, seed), tracksOver(hills_, cameras, seed), cameras);
      squares += (solution.poses.worldFromSecond().position - cameras[1].position).squaredNorm();
      variances += solution.second_covariance.topLeftCorner<3, 3>().trace();
      accepted += judgeTwoFrames(solution, prior_).accepted ? 1 : 0;
    }
    QVERIFY2(squares > variances / 2.5 && squares < 2.5 * variances, std::to_string(squares / variances).c_str());
    QCOMPARE_LT(std::sqrt(squares / 30), 20.0);
    QCOMPARE_GE(accepted, 27);
  }

  void aFewFalseMatchesLoseTheirWeightAndManyFailTheGate() {
    const std::vector<Pose> cameras = camerasApart(200);
    const auto withFalse = [&](std::size_t every) {
      std::vector<Track> tracks = tracksOver(hills_, cameras);
      for (std::size_t i = 0; i < tracks.size(); i += every)
        tracks[i][1].point += 0.02 * Vector2d(std::sin(i), std::cos(i));
      return solve(hills_, tracks, cameras);
    };
    QVERIFY(judgeTwoFrames(withFalse(20), prior_).accepted);
    QCOMPARE_LT((withFalse(20).poses.worldFromSecond().position - cameras[1].position).norm(), 15.0);
    VERIFY_CONTAINS(judgeTwoFrames(withFalse(5), prior_).failedGate(), "outliers");
  }

  void gatesNameWhatIsWrong() {
    const std::vector<Pose> cameras = camerasApart(200);
    const std::vector<Track> tracks = tracksOver(hills_, cameras);
    const TwoFrameSolution sound = solve(hills_, tracks, cameras);
    QCOMPARE(judgeTwoFrames(sound, prior_).gates.size(), 16U);
    VERIFY_CONTAINS(judgeTwoFrames(sound, 400 * prior_).failedGate(), "three prior");
    VERIFY_CONTAINS(judgeTwoFrames(sound, prior_ / 400).failedGate(), "change");
    VERIFY_CONTAINS(judgeTwoFrames(solve(hills_, {tracks.begin(), tracks.begin() + 6}, cameras), prior_).failedGate(),
                    "features on the model");
    const terrain::LevelGround plain(500);
    const UpdateRecord flat = judgeTwoFrames(solve(plain, tracksOver(plain, cameras), cameras), prior_);
    QVERIFY(!std::ranges::find(flat.gates, "three position sigmas (m)", &Gate::name)->passes());
    const UpdateRecord near =
        judgeTwoFrames(solve(hills_, tracksOver(hills_, camerasApart(5)), camerasApart(5)), prior_);
    QVERIFY(!std::ranges::find(near.gates, "translation sigma over baseline", &Gate::name)->passes());
  }

  void withNoImuEachFixStartsTheNext() {
    const Camera camera = Camera::ideal(1000, 1000, 866);
    std::vector<Pose> cameras;
    for (int view = 0; view < 8; ++view) cameras.push_back({panTiltRotation(0, 0), {250.0 * view, 0, -1000}});
    Block block{{{camera, camera}}};
    PointScene scene({camera, 1000, 300, 150, 0.5, {}, &hills_, world_}, cameras, 1);
    for (int view = 0; view < 8; ++view) {
      const Pose pose{cameras[view].rotation, 1.03 * cameras[view].position + Vector3d(20, -25, 30)};
      block.views.push_back({0, pose, {pose.position}, {pose.rotation}});
      for (const Track& track : view > 0 ? scene.pair(view - 1, view) : std::vector<Track>()) {
        TiePoint& point = block.points.emplace_back(TiePoint{Vector3d::Zero()});
        for (const Observation& seen : track)
          point.seen.push_back({seen.frame, *camera.project(seen.point.homogeneous()), 0.5});
      }
    }
    BlockUncertainty uncertainty{cameras[0].position, 1e-4 * MatrixXd::Identity(kMotionSize, kMotionSize)};
    uncertainty.covariance.topLeftCorner<6, 6>() = prior_;
    QCOMPARE_GE(std::ranges::count(fixBlockByPairs(block, world_, uncertainty, {&hills_, 2.3}, {}).is_fixed, true), 6);
    QCOMPARE_LT((block.views.back().world_from_camera.position - cameras.back().position).norm(), 12.5);
  }

  void threeFailuresEndTheAidingAndWithdrawTheLastFix() {
    const terrain::FractalGround other(HillFlight::kGround, 300, 2);
    // Pairs end at 1, 6, 11 s and so on. The model is wrong for the third to the fifth.
    const test::ShapedGround model(
        [&](const Vector2d& at) { return (at.x() > 1750 && at.x() < 4750 ? other : hills_).heightAt(at); });
    HillFlight::Options options{.seconds = 40, .sigma_position_m = 20, .method = TerrainMethod::kTwoFrame};
    const HillFlight flight(hills_, model, options);
    QCOMPARE(flight.fixes.size(), 5U);
    QVERIFY(flight.fixes[0].accepted);
    QCOMPARE(flight.fixes[1].reason, ThreeStrikes::kWithdrawn);
    options.off.terrain = {6, 11, 16, 21, 26, 31, 36};
    const HillFlight with_first_alone(hills_, model, options);
    QCOMPARE_LT((flight.error - with_first_alone.error).norm(), 0.008);
    QCOMPARE_LT((flight.sigma - with_first_alone.sigma).norm(), 0.002);
  }
};

TRIPTYCH_TEST(TwoFrameTest)

}  // namespace triptych::nav

#include "two_frame_test.moc"
