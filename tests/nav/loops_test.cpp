#include "nav/geometry/rotation.h"
#include "nav/init/inertial_start.h"
#include "nav/navigator/image_aids.h"
#include "nav/papers/constraints.h"
#include "nav/sensors/calibration_parts.h"
#include "nav/simulation/point_scene.h"
#include "tests/support/point_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

const Camera kMappingCamera = Camera::ideal(640, 480, 700);
const ImuModel kPoorImu{10 * kDegreePerHour, 10 * kMilliG, 0.01 * kDegreePerRootHour, 100 * kMicroG};
const Pose kBodyFromCamera{panTiltRotation(0, 0), Vector3d::Zero()};

/// Each comes back over its first seconds of ground, at 30 m/s and 500 m up.
const std::vector<Leg> kRacetrack{{40}, {45, kPi}, {40}, {45, kPi}, {20}};
const std::vector<Leg> kClimbingRacetrack{{40}, {45, kPi}, {40, 0, 300}, {45, kPi}, {20}};
const std::vector<Leg> kOutAndBack{{60}, {15, -kPi / 2}, {45, 1.5 * kPi}, {45}};

struct Outcome {
  std::vector<UpdateRecord> loops;
  Vector3d start_error;
  Vector3d error;
  Matrix3d covariance;
  Matrix3d stated_covariance;

  [[nodiscard]] long accepted() const { return std::ranges::count(loops, true, &UpdateRecord::accepted); }
  [[nodiscard]] double drift() const { return (error - start_error).norm(); }
};

/// `disguise` may change the poses that the camera's views are taken from. `mount_error` is in the declared
/// boresight and time offset.
Outcome flyLoop(const std::vector<Leg>& legs, const ImageAidOptions& options, std::uint64_t seed,
                const std::function<void(std::vector<Pose>&)>& disguise = {},
                const Eigen::Vector4d& mount_error = Eigen::Vector4d::Zero()) {
  const FlightPlan plan{{46, 8, 1300}, 30, 0, radians(1), legs};
  TrueMotion motion = fly(plan, 25);
  Noise noise(seed);
  const std::vector<ImuSample> samples = simulateImu(motion, kPoorImu, noise);
  const InitialState initial = simulateInitialState(
      motion, {.sigma_position = 10, .sigma_velocity = 0.3, .sigma_attitude = radians(0.1)}, noise);
  std::vector<Pose> cameras;
  for (int frame = 0; frame <= plan.duration(); ++frame)
    cameras.push_back(motion.at(frame).world_from_body * kBodyFromCamera);
  if (disguise) disguise(cameras);

  PointScene scene({kMappingCamera, 500, 100, 60, 0.5}, cameras, seed);
  Navigator navigator(startFromState(initial, kPoorImu), samples, kPoorImu, {}, 1e-9);
  Outcome outcome{.start_error = test::errorOf(navigator.filter(), motion).head<3>()};
  ImageAids aids(options, scene);
  for (int frame = 0; frame < std::ssize(cameras); ++frame) {
    navigator.advanceTo(frame + mount_error[3]);
    aids.addFrame(navigator, frame, Pose{expRotation(mount_error.head<3>()), Vector3d::Zero()} * kBodyFromCamera, 0);
  }
  aids.finish(navigator);
  navigator.advanceTo(plan.duration());
  std::ranges::copy_if(navigator.records(), std::back_inserter(outcome.loops),
                       [](const UpdateRecord& record) { return record.kind == Aid::kLoop; });
  outcome.error = test::errorOf(navigator.filter(), motion).head<3>();
  outcome.covariance = navigator.filter().covariance({BlockId::inertial()}).topLeftCorner<3, 3>();
  outcome.stated_covariance = navigator.filter().statedCovariance(BlockId::inertial()).topLeftCorner<3, 3>();
  return outcome;
}

TripletRating rate(const std::array<Vector3d, 3>& places, Constraint constraint = Constraint::kReprojection) {
  std::vector<Pose> cameras;
  for (const Vector3d& place : places) cameras.push_back({kBodyFromCamera.rotation, place});
  PointScene scene({kMappingCamera, 500, 100, 150, 0.5}, cameras, 1);
  VectorXd variances = VectorXd::Constant(18, 1e-6);
  variances.segment<3>(12).setConstant(square(1000));
  const std::map<int, Pose> believed{
      {0, cameras[0]}, {1, cameras[1]}, {2, {cameras[2].rotation, places[2] + Vector3d(900, -700, 300)}}};
  return rateTriplet(believed, variances.asDiagonal(), scene.triplet({0, 1, 2}), kMappingCamera, formOf(constraint));
}

}  // namespace

class LoopsTest : public QObject {
  Q_OBJECT

 private slots:
  void aLoopIsFoundFromFarOff_data() {
    QTest::addColumn<std::vector<Leg>>("legs");
    QTest::addColumn<Constraint>("constraint");
    QTest::newRow("same heading") << kRacetrack << Constraint::kReprojection;
    QTest::newRow("opposite heading") << kOutAndBack << Constraint::kReprojection;
    QTest::newRow("another height") << kClimbingRacetrack << Constraint::kReprojection;
    QTest::newRow("three-view") << kRacetrack << Constraint::kThreeView;
    QTest::newRow("trifocal") << kRacetrack << Constraint::kTrifocal;
  }

  void aLoopIsFoundFromFarOff() {
    QFETCH(std::vector<Leg>, legs);
    QFETCH(Constraint, constraint);
    for (int seed = 1; seed <= 3; ++seed) {
      const Outcome outcome = flyLoop(legs, {.loops = true, .method = {&formOf(constraint)}}, seed);
      QCOMPARE_GE(outcome.accepted(), 2);
      QCOMPARE_LT(outcome.drift(), flyLoop(legs, {}, seed).drift() / 10);
      QCOMPARE_LT(squaredMahalanobis(outcome.error, outcome.covariance), 16.0);
      // A jump once reopened the keyframes that had just been stored, which then passed for look-alikes.
      for (const UpdateRecord& loop : outcome.loops) QCOMPARE(loop.reason.find("looks like"), std::string::npos);
    }
  }

  void theStatedCovarianceGainsWhatAWrongMountWouldDo() {
    const std::vector<Leg> legs{{15}, {25, kPi}, {15}, {25, kPi}, {10.5}};  // The last frame can be late too.
    for (const bool is_sequential : {false, true}) {
      const ImageAidOptions options{
          .sequential = is_sequential, .loops = true, .held_mounts = 1, .mount_of = std::vector(200, 0)};
      const Outcome right = flyLoop(legs, options, 1);
      QCOMPARE(right.error, flyLoop(legs, {.sequential = is_sequential, .loops = true}, 1).error);
      Matrix3d moved = Matrix3d::Zero();
      for (int i = 0; i < 4; ++i) {
        const double sigma = kHeldShare * (i < 3 ? kBoresightSigma : kTimeOffsetSigma);
        const Vector3d change = flyLoop(legs, options, 1, {}, sigma * Eigen::Vector4d::Unit(i)).error - right.error;
        moved += change * change.transpose();
      }
      QCOMPARE_LT((right.stated_covariance - right.covariance - moved).norm(), 0.15 * moved.norm());
    }
  }

  void lapsNeverBeatTheStartingSigma_data() {
    QTest::addColumn<int>("most_followed");
    QTest::newRow("all followed") << 100;
    QTest::newRow("most let go") << 4;
  }

  void lapsNeverBeatTheStartingSigma() {
    QFETCH(int, most_followed);
    std::vector<Leg> legs;
    for (int lap = 0; lap < 3; ++lap) legs.insert(legs.end(), kRacetrack.begin(), std::prev(kRacetrack.end()));
    const Outcome outcome = flyLoop(
        legs,
        {.sequential = true, .loops = true, .window = 4, .most_followed = static_cast<std::size_t>(most_followed)}, 1);
    QCOMPARE_GE(outcome.accepted(), 3);
    QCOMPARE_GE(outcome.covariance.diagonal().minCoeff(), 99.9);
    QCOMPARE_LT(outcome.drift(), 4.0);
  }

  void lookAlikeGroundGivesNoLoop() {
    const auto repeatGround = [](std::vector<Pose>& cameras) {
      for (int frame = 75; frame < 95; ++frame) cameras[frame] = cameras[frame - 70];
    };
    const Outcome outcome = flyLoop({{100}}, {.sequential = true, .loops = true, .window = 5}, 1, repeatGround);
    QVERIFY(!outcome.loops.empty());
    QCOMPARE(outcome.accepted(), 0);
    VERIFY_CONTAINS(outcome.loops.front().reason, "look");
  }

  void aNamedTripletNeedsNoAid() {
    const Outcome outcome = flyLoop({kRacetrack.begin(), std::prev(kRacetrack.end())}, {.triplets = {{0, 3, 170}}}, 1);
    QCOMPARE(outcome.accepted(), 1);
    QCOMPARE_GT(*outcome.loops.front().innovation_m, 300.0);
    QCOMPARE_LT(outcome.drift(), 0.2);
  }

  void aRefusedTripletChangesNothing() {
    const Outcome outcome = flyLoop(kRacetrack, {.triplets = {{0, 3, 100}}}, 1);
    QVERIFY(!outcome.loops.at(0).accepted && outcome.loops[0].inliers < kFewestCommonPoints);
    QVERIFY(outcome.error == flyLoop(kRacetrack, {}, 1).error);
  }

  void aRatingGivesTheGeometry() {
    const TripletRating rating = rate({Vector3d(0, 0, 0), Vector3d(90, 0, 0), Vector3d(130, 30, 0)});
    QCOMPARE(rating.verdict, TripletRating::Verdict::kGood);
    QCOMPARE_GT(rating.common_points, 50);
    QCOMPARE_LT(std::abs(rating.loop_baseline_m - 50), 0.6);
    QCOMPARE_LT(std::abs(rating.stored_parallax - 90.0 / 500), 0.02);
    QCOMPARE_GT(rating.sigma_before_m, 1700.0);
    QCOMPARE_LT(rating.sigma_after_m, 1.6);
  }

  void aRatingSaysWhyATripletIsBad() {
    const auto remarks = [](const Vector3d& second, const Vector3d& third, Constraint constraint) {
      return test::joined(rate({Vector3d::Zero(), second, third}, constraint).remarks);
    };
    VERIFY_CONTAINS(remarks({90, 0, 0}, {2000, 0, 0}, Constraint::kReprojection), "no common ground");
    VERIFY_CONTAINS(remarks({5, 0, 0}, {60, 0, 0}, Constraint::kReprojection), "too near to range");
    VERIFY_CONTAINS(remarks({90, 0, 0}, {90, 100, 0}, Constraint::kThreeView), "right angles");
    QCOMPARE(remarks({90, 0, 0}, {90, 100, 0}, Constraint::kReprojection), "");
    QCOMPARE(rate({Vector3d::Zero(), Vector3d::Zero(), Vector3d(60, 0, 0)}).verdict, TripletRating::Verdict::kUnusable);
  }
};

TRIPTYCH_TEST(LoopsTest)

}  // namespace triptych::nav

#include "loops_test.moc"
