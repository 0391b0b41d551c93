#include "nav/aids/loop/triplet_update.h"
#include "nav/geometry/rotation.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {

class FalseReliefTest : public QObject {
  Q_OBJECT

  /// How well a triplet over flat ground places its third frame, when the stored pair shares an unknown tilt.
  static double sigmaAfter(double focal_px) {
    const Camera camera = Camera::ideal(400, 240, focal_px);
    const double baseline = 2000 * 45 / focal_px;
    const std::map<int, Pose> poses{{0, {}},
                                    {1, {Quaterniond::Identity(), {0, baseline, 0}}},
                                    {2, {expRotation({0, 0, kPi}), {baseline / 4, baseline / 2, 0}}}};
    Noise noise(1);
    std::vector<Track> tracks(100);
    for (Track& track : tracks) {
      const Vector3d point(noise.normal(2 * baseline), noise.normal(baseline), 2000);
      for (const auto& [frame, pose] : poses)
        track.push_back(
            observe(camera, frame, *camera.project(pose.inverse() * point) + noise.normal3(0.5).head<2>(), 0.5));
    }
    MatrixXd covariance = 1e-12 * MatrixXd::Identity(18, 18);
    covariance.diagonal().segment<3>(12 + kPosition).setConstant(square(50));
    const std::array tilts{kAttitude + 1, 6 + kAttitude + 1};
    covariance(tilts, tilts).array() += square(0.003);
    return rateTriplet(poses, covariance, tracks, camera).sigma_after_m;
  }

 private slots:
  /// That tilt is 6 m on the ground.
  void noiseInTheDepthsRevealsNoTilt() { QCOMPARE_GT(sigmaAfter(4580), 5.5); }
  void aWideViewDoes() { QCOMPARE_LT(sigmaAfter(300), 4.0); }
};

TRIPTYCH_TEST(FalseReliefTest)

}  // namespace triptych::nav

#include "false_relief_test.moc"
