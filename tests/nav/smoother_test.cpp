#include <Eigen/Dense>

#include "nav/aids/gnss/gnss_factors.h"
#include "nav/aids/loop/loop_factors.h"
#include "nav/aids/registry.h"
#include "nav/filter/navigator.h"
#include "nav/geometry/rotation.h"
#include "nav/graph/consistency.h"
#include "nav/graph/posterior.h"
#include "nav/graph/schedule.h"
#include "nav/graph/tie_points.h"
#include "nav/graph/view_projection.h"
#include "nav/init/inertial_start.h"
#include "tests/support/brute_force.h"
#include "tests/support/point_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

using Part = CalibrationPart;
using Verdict = CalibrationEstimate::Verdict;

/// A flight of 36 s with a turn, as a survey of image points. The true camera may differ from the declared one.
struct Trial {
  struct Truth {
    double late_s = 0;
    Vector3d boresight = Vector3d::Zero();
    double focal_px = 600;
    double readout_s = 0;
  };

  Trial(std::uint64_t seed, const Truth& truth) : flight(options, seed), noise(seed) {
    const Start start = startFromState(flight.initial, options.imu);
    graph.world = start.world;
    InertialChain& chain = graph.chains.emplace_back(InertialChain{flight.samples, options.imu, start});
    graph.mounts.push_back({flight.body_from_camera.position, 0, true, {{Part::kBoresight, Part::kTimeOffset}}});
    const Camera declared = Camera::ideal(640, 480, 600);
    graph.block.lenses.push_back({declared, declared});
    graph.block.lenses[0].freedom.tested = {Part::kFocalLength, Part::kDistortion, Part::kReadout};
    Navigator navigator(start, flight.samples, options.imu, sensorAidsFor({flight.fixes}));
    for (int i = 0; i < 500; ++i)
      landmarks.emplace_back(noise.uniform(-300, 900), noise.uniform(-300, 900), noise.uniform(250, 350));
    graph.tracks.resize(landmarks.size(), {Vector3d::Zero()});
    for (int frame = 0; frame < 34; ++frame) {
      navigator.advanceTo(frame + 1);
      chain.exposures.push_back({frame + 1.0, flight.body_from_camera.rotation, frame});
      addView(navigator.filter().state().inertial.world_from_body * flight.body_from_camera);
      see(frame, frame + 1 - truth.late_s, truth, graph.tracks, Vector3d::Zero());
    }
    navigator.advanceTo(100);
    for (const TrajectoryPoint& point : navigator.trajectory()) chain.nodes.push_back(stateOf(graph.world, point));
    std::erase_if(graph.tracks, [](const TiePoint& track) { return track.seen.size() < 2; });
  }

  void addView(const Pose& pose) {
    graph.block.views.push_back({0, pose, {Vector3d::Zero()}, {Quaterniond::Identity()}, false});
  }

  /// Each row is exposed at its own time.
  void see(int view, double t, const Truth& truth, std::vector<TiePoint>& tracks, const Vector3d& moved) {
    const Camera camera = Camera::ideal(640, 480, truth.focal_px);
    const Pose mount{expRotation(truth.boresight) * flight.body_from_camera.rotation, flight.body_from_camera.position};
    for (std::size_t i = 0; i < landmarks.size(); ++i) {
      std::optional<Vector2d> pixel = camera.centre();
      for (int pass = 0; pass < 3 && pixel && camera.contains(*pixel); ++pass) {
        const double when = t + truth.readout_s * Shutter::phaseOf(camera, pixel->y());
        pixel = camera.project((flight.motion.at(when).world_from_body * mount).inverse() * (landmarks[i] + moved));
      }
      if (pixel && camera.contains(*pixel))
        tracks[i].seen.push_back({view, *pixel + noise.normal3(0.3).head<2>(), 0.3});
    }
  }

  /// With `moved`, its last frame shows ground that only looks like the others'.
  void addClosure(int first, int last, const Vector3d& moved) {
    const int twin = loops->close(graph.block, last);
    std::vector<TiePoint> tracks(landmarks.size(), {Vector3d::Zero()});
    for (const int view : {first, first + 2}) see(view, view + 1, {}, tracks, Vector3d::Zero());
    see(twin, last + 1, {}, tracks, moved);
    std::ranges::copy_if(tracks, std::back_inserter(graph.tracks),
                         [](const TiePoint& track) { return track.seen.size() == 3; });
  }

  void moveFixes(const std::function<Vector3d(double t)>& offset) {
    for (GnssFix& fix : flight.fixes)
      fix.position = graph.world.toGeodetic(graph.world.toWorld(fix.position) + offset(fix.t));
  }

  void solve() {
    faults = &graph.addAid<GnssFactors>(flight.fixes, 0).faults;
    graph.aids.push_back(std::move(unadded_loops));
    Progress progress;
    solveAfresh(graph, progress);
    diagnose(graph, progress);
    result = nav::solve(graph, {{0, 4.5, 11.3, 20, 27.7, 36}}, progress);
    for (const TrajectoryPoint& point : result.tracks[0].trajectory) {
      const Vector3d error =
          flight.motion.world.toWorld(point.position) - flight.motion.at(point.t).world_from_body.position;
      worst_m = std::max(worst_m, error.norm());
      nees += squaredMahalanobis(error, point.position_covariance) / 18;
    }
  }

  [[nodiscard]] const CalibrationEstimate& estimateOf(Part part) const {
    return *std::ranges::find(result.calibration, part, &CalibrationEstimate::part);
  }

  test::PointFlight::Options options{{{46, 8, 1000}, 25, 0.4, radians(3), {{12}, {16, radians(100)}, {8}}}};
  test::PointFlight flight;
  Noise noise;
  std::vector<Vector3d> landmarks;
  FactorGraph graph;
  std::unique_ptr<LoopFactors> unadded_loops = std::make_unique<LoopFactors>();
  LoopFactors* loops = unadded_loops.get();
  const std::vector<GnssFault>* faults = nullptr;
  Solved result;
  double worst_m = 0;
  double nees = 0;
};

}  // namespace

class SmootherTest : public QObject {
  Q_OBJECT

 private slots:
  void aJumpBetweenTwoSampledFixesIsFound() {
    Trial trial(1, {});
    trial.flight.fixes = simulateGnss(trial.flight.motion, {.rate_hz = 50}, trial.noise);
    // Every twelfth fix is sampled.
    trial.moveFixes([](double t) { return Vector3d(t > 12.03 && t < 12.19 ? 25 : 0, 0, 0); });
    const auto& factors = trial.graph.addAid<GnssFactors>(trial.flight.fixes, 0);
    Progress progress;
    solveAfresh(trial.graph, progress);
    diagnose(trial.graph, progress);
    QCOMPARE(factors.faults.size(), 1U);
    QCOMPARE(factors.faults[0].fixes, 8);
  }

  void theReprojectionsDerivativesAreItsSlopes_data() {
    QTest::addColumn<LensModel::Kind>("model");
    QTest::newRow("pinhole") << LensModel::Kind::kRadialTangential;
    QTest::newRow("fisheye") << LensModel::Kind::kEquidistant;
  }

  void theReprojectionsDerivativesAreItsSlopes() {
    QFETCH(LensModel::Kind, model);
    const Camera prior{640, 480, 600, 610, 320, 240, {-0.1, 0.02, 0.001, -0.002, 0.01}, model};
    const View view{0,
                    {expRotation({0.1, -0.2, 1}), {1, 2, 3}},
                    {Vector3d::Zero()},
                    {Quaterniond::Identity()},
                    false,
                    std::nullopt,
                    {{20, 3, 1}, {0.3, -0.2, 0.1}}};

    using Values = Eigen::Matrix<double, 23, 1>;
    Values values;
    values << 1, 2, 3, 0.05, -0.1, 0.2, lensVectorOf(prior, 0.03), 10, -20, 90, -0.003, 0.002, 0.005, 0.004, -0.002,
        0.003;
    const auto projectionAt = [&](Values at) {
      return ViewProjection(view, prior, {{at.data(), 6}, {&at[6], 8}, {&at[17], 6}});
    };
    const auto pixelAt = [&](const Values& at) { return projectionAt(at).pixelOf(at.segment<3>(14)); };
    const LinearPixel linear = projectionAt(values).linearise(values.segment<3>(14), true);
    Eigen::Matrix<double, 2, 23> found;
    found << linear.by_pose, linear.by_lens, linear.by_point, linear.by_readout_turn;
    QCOMPARE_LT((linear.pixel - pixelAt(values)).norm(), 1e-9);
    for (int i = 0; i < values.size(); ++i) {
      const Values step = 1e-6 * Values::Unit(i);
      QCOMPARE_LT(((pixelAt(values + step) - pixelAt(values - step)) / 2e-6 - found.col(i)).norm(), 5e-5);
    }
  }

  void aBlunderShowsThroughASharedError() {
    const Vector6d residuals{50.5, 49, 50, 62, 51, 41};
    const std::vector<Blunder> found = findBlunders(residuals, MatrixXd::Identity(6, 6).array() + 1e4, 1, 4);
    QCOMPARE(found.size(), 2U);
    QCOMPARE(found[0].group, 3);
    QCOMPARE(found[1].group, 5);
  }

  void aSoundFlightIsHonestAndKeepsAllItHas() {
    double nees = 0;
    for (std::uint64_t seed = 1; seed <= 10; ++seed) {
      Trial trial(seed, {});
      trial.addClosure(10, 14, Vector3d::Zero());
      trial.solve();
      nees += trial.nees / 10;
      QVERIFY(trial.faults->empty());
      QVERIFY(!trial.loops->closures()[0].contradicted_by_m);
      QCOMPARE(std::ranges::count(trial.result.calibration, Verdict::kRefined, &CalibrationEstimate::verdict), 0);
    }
    QCOMPARE_GT(nees, 0.5);
    QCOMPARE_LT(nees, 1.7);
  }

  void aWrongCalibrationIsFoundWithinItsSigma() {
    Trial trial(1, {0.11, radians(1) * Vector3d(0.8, -0.5, 0), 618, 0.04});
    trial.solve();
    for (const auto& [part, truth] : {std::pair(Part::kTimeOffset, -0.11),
                                      {Part::kBoresight, radians(0.8)},
                                      {Part::kFocalLength, 618},
                                      {Part::kReadout, 0.04}}) {
      const CalibrationEstimate& estimate = trial.estimateOf(part);
      QCOMPARE(estimate.verdict, Verdict::kRefined);
      QCOMPARE_LT(std::abs(estimate.value[0] - truth), 4 * estimate.sigma[0]);
    }
    QCOMPARE(trial.estimateOf(Part::kDistortion).verdict, Verdict::kAgrees);
    QCOMPARE_LT(trial.worst_m, 2.0);
  }

  void aHeldCalibrationIsInTheCovariance() {
    Trial trial(1, {});
    trial.solve();
    GraphProblem problem(trial.graph, {});
    const Progress progress;
    const double if_exact = Posterior(problem, {}, progress).covariance({problem.pose(20)}).trace();
    QCOMPARE_GT(trial.result.tracks[0].cameras[20].covariance.trace(), 1.005 * if_exact);
    QVERIFY(trial.graph.mounts[0].correction.boresight.isZero(0));
  }

  void doubtedTiePointsWidenTheAttitudes() {
    const auto varianceWith = [](double doubt) {
      Trial trial(1, {});
      trial.graph.image_doubt = doubt;
      trial.solve();
      return trial.result.tracks[0].cameras[20].covariance.diagonal().segment<3>(kAttitude).sum();
    };
    QCOMPARE_GT(varianceWith(3), 1.05 * varianceWith(1));
  }

  void anAssumedWanderShrinksOnlyIfTheBiasesAreSteady() {
    const auto wanderWith = [](bool is_assumed, double swing) {
      Trial trial(1, {});
      InertialChain& chain = trial.graph.chains[0];
      chain.imu.gyro_walk = 100 * kDegreePerHour;
      chain.imu.is_wander_assumed = is_assumed;
      for (ImuSample& sample : trial.flight.samples) sample.rate.array() += swing * std::sin(sample.t / 2);
      trial.solve();
      return chain.noise.wander;
    };
    QCOMPARE_LT(wanderWith(true, 0), 0.3);
    QCOMPARE(wanderWith(false, 0), 1.0);
    QCOMPARE(wanderWith(true, 400 * kDegreePerHour), 1.0);
  }

  void aReadoutTimeGainsNothingFromAPixelsOwnError() {
    const Camera camera = Camera::ideal(400, 240, 4000);
    View view{0, Pose(), {Vector3d::Zero()}, {Quaterniond::Identity()}, false};
    view.motion.shift = {0, 100, 0};
    const Vector3d point(0, 0, 2000);
    Vector6d pose = Vector6d::Zero();
    for (const double readout_s : {-0.1, 0.0, 0.1}) {
      LensVector lens = lensVectorOf(camera, readout_s);
      const ViewProjection projection(view, camera, {{pose.data(), kPoseSize}, {lens.data(), kLensSize}});
      QCOMPARE_LT((projection.pixelOf(point) - camera.centre()).norm(), 1e-9);
    }
  }

  void faultyFixesAreNamedAndLeftOut_data() {
    QTest::addColumn<bool>("is_jump");
    QTest::newRow("a jump") << true;
    QTest::newRow("a pull-off") << false;
  }
  void faultyFixesAreNamedAndLeftOut() {
    QFETCH(bool, is_jump);
    Trial trial(2, {});
    trial.moveFixes([&](double t) -> Vector3d {
      return Vector3d(1, 1, 0) * (is_jump ? (t > 20.5 && t < 28.5 ? 25 : 0) : 2 * std::max(t - 20, 0.0));
    });
    trial.solve();
    const std::vector<GnssFault>& faults = *trial.faults;
    QCOMPARE(faults.size(), 1U);
    QCOMPARE(faults[0].kind, is_jump ? GnssFault::Kind::kJump : GnssFault::Kind::kPullOff);
    QCOMPARE_LT(std::abs(faults[0].from_t - 21), 3.5);
    QCOMPARE(faults[0].to_t, is_jump ? 28.0 : 36.0);
    QCOMPARE_LT(trial.worst_m, 2.5);
  }

  void frozenFixesGoButThoseOfAStandstillStay() {
    const WorldFrame world({46, 8, 0});
    for (const double speed : {20.0, 0.2}) {
      std::vector<GnssFix> fixes;
      for (int t = 0; t < 20; ++t)
        fixes.push_back({1.0 * t, world.toGeodetic({speed * (t > 8 && t < 15 ? 8 : t), 0, 0}), 1, 2});
      const std::vector<GnssFault> faults = dropFrozenFixes(fixes);
      QCOMPARE(fixes.size(), speed > 1 ? 14U : 20U);
      QCOMPARE(faults.size(), speed > 1 ? 1U : 0U);
    }
  }

  void aWrongLoopIsDropped() {
    Trial trial(3, {});
    trial.addClosure(4, 8, Vector3d::Zero());
    trial.addClosure(20, 24, {30, -20, 0});
    trial.graph.block.views.back().world_from_camera.position -= Vector3d(30, -20, 0);
    trial.solve();
    QVERIFY(!trial.loops->closures()[0].contradicted_by_m);
    QCOMPARE_LT(std::abs(trial.loops->closures()[1].contradicted_by_m.value() - 36), 2.8);
    QCOMPARE_LT(trial.worst_m, 1.5);
  }

  void imagesThatFitNothingAreAFailure() {
    Trial trial(4, {});
    for (TiePoint& track : trial.graph.tracks) {
      for (ImagePoint& seen : track.seen) seen.pixel += trial.noise.normal3(8).head<2>();
    }
    QVERIFY_THROWS_EXCEPTION(NotSolved, trial.solve());
  }
};

TRIPTYCH_TEST(SmootherTest)

}  // namespace triptych::nav

#include "smoother_test.moc"
