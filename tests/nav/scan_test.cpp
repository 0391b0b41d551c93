#include "nav/geometry/rotation.h"
#include "nav/papers/homography_model.h"
#include "nav/sensors/gimbal.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {
namespace {

const Camera kNarrowCamera = Camera::ideal(400, 240, 200 / std::tan(radians(2.5)));
const Vector3d kPlane(0, 0, 1 / 2000.0);

std::vector<PanTilt> paperScan(std::size_t frames) {
  return steerGimbal({{0, radians(3)}, radians(5)}, std::vector<Pose>(frames), std::vector(frames, kNarrowCamera));
}

/// Out to the limit and back, while flying on.
std::map<int, Pose> sweep() {
  std::map<int, Pose> poses;
  for (const double pan : {0.0, 2.5, 5.0, 2.5, 0.0}) {
    const int frame = static_cast<int>(poses.size());
    poses[frame] = {expRotation({0, radians(pan), 0.002 * frame}), {0.5 * frame, -18.0 * frame, 0.3 * frame}};
  }
  return poses;
}

Placements placementsOf(const std::map<int, Pose>& poses) {
  Placements placements;
  for (const auto& [frame, pose] : poses) placements[frame] = homographyBetween(poses.at(0), pose, kPlane);
  return placements;
}

/// Every tenth track has one false point, if they have noise at all.
std::vector<Track> tracksOf(const std::map<int, Pose>& poses, double noise_px) {
  Noise noise(4);
  std::vector<Track> tracks;
  for (int i = 0; i < 900; ++i) {
    const Vector3d point = Vector3d(80, -30, 2000) + noise.normal3(1).cwiseProduct(Vector3d(120, 50, 0));
    Track track;
    for (const auto& [frame, pose] : poses) {
      const Vector2d pixel = *kNarrowCamera.project(pose.inverse() * point);
      const double off_px = i % 10 == 0 && track.size() == 1 ? 40 * noise_px : noise_px;
      if (kNarrowCamera.contains(pixel))
        track.push_back(observe(kNarrowCamera, frame, pixel + noise.normal3(off_px).head<2>(), 0.5));
    }
    if (track.size() > 1) tracks.push_back(track);
  }
  return tracks;
}

double residualPx(const Matrix3d& fitted, const Matrix3d& truth) {
  return kNarrowCamera.fx * (fitted * truth.inverse() * Vector3d::UnitZ()).hnormalized().norm();
}

}  // namespace

class ScanTest : public QObject {
  Q_OBJECT

 private slots:
  void theGimbalPansByHalfAFrameAndTurnsAtItsLimit() {
    const std::vector<PanTilt> angles = paperScan(10);
    const std::array expected{0.0, 2.5, 5.0, 2.5, 0.0, -2.5, -5.0, -2.5, 0.0, 2.5};
    for (std::size_t i = 0; i < angles.size(); ++i) {
      QCOMPARE_LT(std::abs(degrees(angles[i].pan) - expected.at(i)), 0.02);
      QCOMPARE(angles[i].tilt, radians(3));
    }
  }

  void anAimedGimbalKeepsItsPointInTheMiddle() {
    const Pose mount{rotationFromRpy({0.2, -0.1, 1}), {5, 6, 7}};
    const Vector3d point(900, -400, 2000);
    const PanTilt angles = steerGimbal({.aim = point}, std::array{mount}, std::array{kNarrowCamera}).front();
    const Pose camera = mount * Pose{panTiltRotation(angles.pan, angles.tilt), Vector3d::Zero()};
    QCOMPARE_LT((camera.inverse() * point).hnormalized().norm(), 1e-9);
  }

  void sweepsAreRecognisedInNoisyAngles() {
    Noise noise(1);
    std::vector<PanTilt> angles = paperScan(33);
    for (PanTilt& angle : angles) angle = {angle.pan + noise.normal(1e-3), angle.tilt + noise.normal(1e-3)};
    const std::vector<int> downward{0, 4, 8, 12, 16, 20, 24, 28, 32};
    QCOMPARE(recogniseScan(angles, 1e-3, radians(3))->downward, downward);
    QCOMPARE(recogniseScan(angles, 1e-3, radians(3))->sweeps(), 9);
    for (PanTilt& angle : angles) std::swap(angle.pan, angle.tilt);
    QCOMPARE(recogniseScan(angles, 1e-3, radians(3))->downward, downward);
    std::fill(angles.begin() + 14, angles.begin() + 19, angles[13]);
    QCOMPARE(std::ranges::count(recogniseScan(angles, 1e-3, radians(3))->sweep_of, -1), 5);
  }

  void aGimbalThatOnlyWobblesIsNoScan() {
    Noise noise(1);
    std::vector<PanTilt> angles(60);
    for (PanTilt& angle : angles) angle = {noise.normal(1e-3), noise.normal(1e-3)};
    QVERIFY(!recogniseScan(angles, 1e-3, radians(3)));
  }

  void framesArePlacedDespiteABadPredictionAndFalsePoints() {
    const Placements truth = placementsOf(sweep());
    std::map<int, Pose> predicted = sweep();
    for (auto& [frame, pose] : predicted) pose.position *= 1.2;
    const PlaneFit fit = fitPlane(tracksOf(sweep(), 0.5), placementsOf(predicted), kNarrowCamera.halfWidth());
    for (const auto& [frame, placement] : truth) QCOMPARE_LT(residualPx(fit.placements.at(frame), placement), 0.6);
    QCOMPARE_LT(fit.residual_px, 0.7);
  }

  void theMosaicSaysMoreThanTwoViews() {
    const auto information = [](const std::map<int, Pose>& poses) {
      const MatrixXd root = fitPlane(tracksOf(poses, 0), placementsOf(poses), kNarrowCamera.halfWidth()).rows.jacobian;
      return MatrixXd(root.transpose() * root).determinant();
    };
    QCOMPARE_GT(information(sweep()), 10 * information({*sweep().begin(), *sweep().rbegin()}));
  }

  void theHomographyJacobianIsTheNumericalOne() {
    const std::map<int, Pose> poses = sweep();
    const PlaneFit fit = fitPlane(tracksOf(poses, 0), placementsOf(poses), kNarrowCamera.halfWidth());
    HomographyModel model(fit, BlockId::pose(0), BlockId::pose(4), kPlane);
    const Rows rows = model.linearise({.poses = poses}).rows;
    QCOMPARE_LT(rows.residual.norm(), 1e-3);
    for (int column = 0; column < 12; ++column) {
      const auto residual = [&](double step) {
        std::map<int, Pose> moved = poses;
        Pose& pose = moved[column < 6 ? 0 : 4];
        pose = corrected(pose, step * Vector6d::Unit(column % 6));
        return model.linearise({.poses = moved}).rows.residual;
      };
      const VectorXd numerical = (residual(-1e-6) - residual(1e-6)) / 2e-6;
      QCOMPARE_LT((numerical - rows.jacobian.col(column)).norm(), 1e-3 * (1 + numerical.norm()));
    }
    // The length of the translation is unknown.
    QCOMPARE_LT((rows.jacobian.middleCols<3>(6 + kPosition) * poses.at(4).position.normalized()).norm(), 1e-3);
  }
};

TRIPTYCH_TEST(ScanTest)

}  // namespace triptych::nav

#include "scan_test.moc"
