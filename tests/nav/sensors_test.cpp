#include "nav/aids/gnss/gnss_aid.h"
#include "nav/geometry/rotation.h"
#include "nav/sensors/projection.h"
#include "tests/support/test.h"

namespace triptych::nav {

class SensorsTest : public QObject {
  Q_OBJECT

  const Camera pinhole_{800, 600, 700, 705, 402, 297, {-0.1, 0.02, 1e-3, -5e-4, 0}};
  const Camera fisheye_{800, 600, 382, 380, 402, 297, {0.02, -0.01, 2e-3, 0, 0}, LensModel::Kind::kEquidistant};

 private slots:
  void aFisheyesRadiusGrowsWithTheAngle() {
    Camera camera = fisheye_;
    camera.distortion = {};
    QCOMPARE_LT((camera.project({std::tan(1.0), 0, 1}).value() - Vector2d(402 + 382, 297)).norm(), 1e-9);
  }

  void aPixelsRayComesBackToItThroughARollingShutter() {
    const Pose pose{rotationFromRpy({0.1, -0.2, 1}), {5, 6, -80}};
    for (const Camera& camera : {pinhole_, fisheye_}) {
      const PosedCamera rolling{camera, pose, {{0.1, -0.6, 0}, {0.004, 0, 0.003}}};
      for (const Vector2d& pixel : camera.corners()) {
        const Vector3d point = rolling.ray(pixel).at(100);
        QCOMPARE_LT((rolling.project(point).value() - pixel).norm(), 0.05);
        QCOMPARE_GT((PosedCamera{camera, pose}.project(point).value() - pixel).norm(), 0.3);
      }
    }
  }

  void theAntennasJacobianIsTheNumericalOne() {
    constexpr double kStep = 1e-6;
    const WorldFrame world(Geodetic{46, 8, 500});
    InertialState state;
    state.world_from_body = {rotationFromRpy({0.3, -0.2, 2}), {10, 20, -30}};
    state.velocity = {5, -3, 1};
    GnssFix fix{0, world.toGeodetic({11, 19, -31}), 1, 2, Vector3d(5, -3, 1), 0.5};
    fix.lever_arm = {-1.2, 0.6, -1.2};
    const auto rowsAt = [&](const InertialState& at) {
      return gnssRows(world, at, Vector3d(0.2, -0.4, 0.5) - at.gyro_bias, fix);
    };
    const Rows rows = rowsAt(state);
    for (int i = 0; i < kInertialSize; ++i) {
      const VectorXd slope =
          (rows.residual - rowsAt(corrected(state, kStep * InertialVector::Unit(i))).residual) / kStep;
      QCOMPARE_LT((slope - rows.jacobian.col(i)).norm(), 1e-4);
    }
  }
};

TRIPTYCH_TEST(SensorsTest)

}  // namespace triptych::nav

#include "sensors_test.moc"
