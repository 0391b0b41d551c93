#include "nav/aids/registry.h"
#include "nav/init/inertial_start.h"
#include "nav/navigator/image_aids.h"
#include "nav/simulation/point_scene.h"
#include "tests/support/point_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {

class PoseSmootherTest : public QObject {
  Q_OBJECT

 private slots:
  /// A filter that never lets a pose go is the exact smoother of its poses.
  void itAgreesWithAFilterThatKeepsEveryPose() {
    const test::PointFlight::Options options;
    const test::PointFlight flight(options, 2);
    Navigator forgetful(startFromState(flight.initial, options.imu), flight.samples, options.imu,
                        sensorAidsFor({flight.fixes}));
    Navigator exact(startFromState(flight.initial, options.imu), flight.samples, options.imu,
                    sensorAidsFor({flight.fixes}));
    PointScene unused({Camera::ideal(640, 480, 600), 100, 0, 10, 1}, {}, 1);
    ImageAids aids({.smooths = true}, unused);
    std::vector<Pose> filtered;
    for (int frame = 0; frame < 12; ++frame) {
      for (Navigator* navigator : {&forgetful, &exact}) navigator->advanceTo(3 * frame + 0.5);
      filtered.push_back(aids.addFrame(forgetful, frame, flight.body_from_camera, 0));
      exact.filter().addPose(frame, flight.body_from_camera, 0);
    }
    for (Navigator* navigator : {&forgetful, &exact}) navigator->advanceTo(1e9);

    const std::vector<StoredPose> smoothed = aids.finish(forgetful).poses;
    QCOMPARE(smoothed.size(), filtered.size());
    QCOMPARE_GT((smoothed[1].world_from_camera.position - filtered[1].position).norm(), 0.3);
    for (const StoredPose& stored : smoothed) {
      const Pose& expected = exact.filter().state().poses.at(stored.frame);
      QCOMPARE_LT((stored.world_from_camera.position - expected.position).norm(), 1e-9);
      QCOMPARE_LT(stored.world_from_camera.rotation.angularDistance(expected.rotation), 1e-4);
    }
  }
};

TRIPTYCH_TEST(PoseSmootherTest)

}  // namespace triptych::nav

#include "pose_smoother_test.moc"
