#include "nav/geometry/rotation.h"
#include "tests/support/point_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

const Camera kTrackingCamera = Camera::ideal(640, 480, 600);

std::map<int, Pose> threePoses() {
  return {{0, {rotationFromRpy({0.02, 0, 0.1}), {0, 0, 0}}},
          {1, {rotationFromRpy({0, 0.05, 0.2}), {10, 1, 0}}},
          {2, {rotationFromRpy({-0.03, 0, 0.3}), {20, 4, 2}}}};
}

Track noisyTrackOf(const Vector3d& landmark, const std::map<int, Pose>& poses, Noise& noise) {
  Track track;
  for (const auto& [frame, pose] : poses)
    track.push_back(observe(kTrackingCamera, frame,
                            *kTrackingCamera.project(pose.inverse() * landmark) + noise.normal3(1).head<2>(), 1));
  return track;
}

double neesOf(const test::Flown& flown) {
  return squaredMahalanobis(flown.error, flown.filter.covariance({BlockId::inertial()})) / kInertialSize;
}

}  // namespace

class SequentialAidTest : public QObject {
  Q_OBJECT

 private slots:
  void gradientMatchesDifferences() {
    Noise noise(1);
    const std::map<int, Pose> poses = threePoses();
    const Track track = noisyTrackOf({15, -20, 100}, poses, noise);
    PoseEquations equations(18);
    equations.add(track, PoseTable(poses), fitLandmark(track, PoseTable(poses), {}), 1);
    for (int i = 0; i < 18; ++i) {
      const auto costAt = [&](double step) {
        std::map<int, Pose> moved = poses;
        moved[i / 6] = corrected(moved[i / 6], step * Vector6d::Unit(i % 6));
        return fitLandmark(track, PoseTable(moved), {}).cost;
      };
      const double step = i % 6 < 3 ? 0.1 : 1e-3;
      const double slope = (costAt(step) - costAt(-step)) / (2 * step);
      QCOMPARE_LT(std::abs(slope + 2 * equations.gradient[i]),
                  0.01 * std::sqrt(equations.information(i, i)) + 0.01 * std::abs(slope));
    }
  }

  void aLandmarkAlmostInsideACameraIsNoInlier() {
    Noise noise(1);
    const std::map<int, Pose> poses{{0, {}}, {1, {Quaterniond::Identity(), {0, 0, 1}}}};
    const auto accepted = [&](const Vector3d& landmark) {
      const Track track = noisyTrackOf(landmark, poses, noise);
      return isInlier(track, fitLandmark(track, PoseTable(poses), {0.3}), 1);
    };
    QVERIFY(accepted({0.8, 0.3, 3}));
    QVERIFY(!accepted({0.01, 0.005, 1.03}));
  }

  void errorsMatchTheCovariance() {
    constexpr int kRuns = 16;
    const test::PointFlight::Options options;
    double nees = 0;
    double squared_drift = 0;
    for (int seed = 0; seed < kRuns; ++seed) {
      const test::Flown flown = test::flyWithImages(test::PointFlight(options, seed), options.imu);
      nees += neesOf(flown) / kRuns;
      squared_drift += flown.error.head<3>().squaredNorm() / kRuns;
    }
    QCOMPARE_GT(nees, 0.6);
    QCOMPARE_LT(nees, 1.4);
    QCOMPARE_LT(std::sqrt(squared_drift), 15.0);  // Inertial alone, about 110 m.
  }

  void imagesTellNothingOfPlaceOrHeading() {
    const test::PointFlight::Options options;
    test::PointFlight flight(options, 1);
    flight.initial.sigma_velocity = 5;  // A known velocity would tell the heading.
    const MatrixXd covariance = test::flyWithImages(flight, options.imu).filter.covariance({BlockId::inertial()});
    QCOMPARE_GE(covariance.diagonal().head<3>().minCoeff(), square(flight.initial.sigma_position));
    QCOMPARE_GT(covariance(kAttitude + 2, kAttitude + 2), square(0.97 * flight.initial.sigma_attitude));
  }

  void aHoverHoldsItsPlaceAndInventsNoDepth() {
    test::PointFlight::Options options;
    options.plan.speed = 0;
    for (int seed = 0; seed < 4; ++seed) {
      test::PointFlight flight(options, seed);
      flight.initial.position = options.plan.start;
      flight.initial.sigma_position = 1e-3;
      const test::Flown flown = test::flyWithImages(flight, options.imu);
      const Matrix3d covariance = flown.filter.covariance({BlockId::inertial()}).topLeftCorner<3, 3>();
      QCOMPARE_LT(flown.error.head<3>().norm(), 2.5);
      QCOMPARE_LT(squaredMahalanobis(flown.error.head<3>(), covariance), 16.0);
    }
  }

  void falseMatchesDoNoHarm() {
    const test::PointFlight::Options options{.false_share = 0.1};
    for (int seed = 0; seed < 3; ++seed) {
      const test::Flown flown = test::flyWithImages(test::PointFlight(options, seed), options.imu);
      QCOMPARE_GE(std::ranges::count(flown.records, true, &UpdateRecord::accepted), 34);
      QCOMPARE_LT(neesOf(flown), 3.0);
    }
  }

  void understatedNoiseIsLearnt() {
    test::PointFlight::Options options;
    options.imu.gyro_noise *= 40;
    ImuModel declared = options.imu;
    declared.gyro_noise /= 10;
    const test::PointFlight flight(options, 1);
    const test::Flown misled = test::flyWithImages(flight, declared);
    QCOMPARE_GT(misled.filter.noiseScale().gyro, 5.0);
    QCOMPARE_LT(misled.filter.noiseScale().gyro, 25.0);
    QCOMPARE_LT(misled.error.head<3>().norm(), 15.0);
    QCOMPARE_LT(test::flyWithImages(flight, options.imu).filter.noiseScale().gyro, 1.6);
  }

  void framesWithNothingToMatchAreRecorded() {
    const test::PointFlight::Options options;
    test::PointFlight flight(options, 1);
    for (int frame = 10; frame < 20; ++frame) flight.frames[frame].clear();
    const test::Flown flown = test::flyWithImages(flight, options.imu);
    QVERIFY(!flown.records[15].accepted && flown.records[15].inliers == 0);
    QVERIFY(flown.records.back().accepted);
    QCOMPARE_LT(neesOf(flown), 3.0);
  }
};

TRIPTYCH_TEST(SequentialAidTest)

}  // namespace triptych::nav

#include "sequential_aid_test.moc"
