#include "mosaic/temporary/plane_motion.h"

#include "nav/geometry/rotation.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::mosaic {

class PlaneMotionTest : public QObject {
  Q_OBJECT

 private slots:
  void theRightSolutionIsChosenAmongFalsePoints() {
    nav::Noise noise(2);
    for (int trial = 0; trial < 20; ++trial) {
      const nav::Pose camera{nav::expRotation(noise.normal3(0.05)),
                             noise.normal3(10).cwiseProduct(Vector3d(1, 1, 0.2))};
      std::vector<std::pair<Vector2d, Vector2d>> points;
      for (int i = 0; i < 60; ++i) {
        const Vector3d point(noise.normal(25), noise.normal(25), 100);
        points.emplace_back(point.hnormalized(), (camera.inverse() * point).hnormalized() +
                                                     noise.normal3(i % 4 == 0 ? 0.2 : 1e-5).head<2>());
      }
      const std::optional<PlaneMotion> motion = motionOverPlane(points, 1e-3, Vector3d(0.1, 0, 1).normalized());
      QVERIFY(motion);
      QCOMPARE(motion->inliers, 45);
      QCOMPARE_LT((motion->direction - camera.position.normalized()).norm(), 0.01);
      QCOMPARE_LT(motion->reference_from_frame.angularDistance(camera.rotation), 1e-3);
    }
  }

  void tooFewPointsGiveNothing() { QVERIFY(!motionOverPlane({{{0, 0}, {0, 1}}}, 1e-3, Vector3d::UnitZ())); }
};

TRIPTYCH_TEST(PlaneMotionTest)

}  // namespace triptych::mosaic

#include "plane_motion_test.moc"
