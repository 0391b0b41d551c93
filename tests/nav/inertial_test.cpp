#include "nav/geometry/rotation.h"
#include "nav/inertial/rest.h"
#include "nav/simulation/sensors.h"
#include "tests/support/test.h"

namespace triptych::nav {

class InertialTest : public QObject {
  Q_OBJECT

 private slots:
  void aBodyAtRestStaysPutOnTheTurningEarth() {
    // Written out from the Earth's rate and Somigliana's gravity at 45 degrees, with no help from the simulator.
    const ImuSample reading{0, 7.292115e-5 * std::sqrt(0.5) * Vector3d(1, 0, -1), {0, 0, -9.80619777}};
    const WorldFrame world({45, 10, 0});
    InertialState state;
    for (int step = 0; step < 3000; ++step)
      state =
          integrate(world, state, {state.t, reading.rate, reading.force}, {state.t + 0.1, reading.rate, reading.force});
    QCOMPARE_LT(state.world_from_body.position.norm(), 6e-5);
  }

  void strapdownFollowsAFlight_data() {
    QTest::addColumn<double>("lat_deg");
    QTest::addColumn<double>("lon_deg");
    QTest::newRow("mid latitude") << 46.0 << 8.0;
    QTest::newRow("date line") << -17.0 << 179.99;
    QTest::newRow("near the pole") << 89.5 << 0.0;
  }

  void strapdownFollowsAFlight() {
    QFETCH(double, lat_deg);
    QFETCH(double, lon_deg);
    const TrueMotion motion = fly({{lat_deg, lon_deg, 900}, 80, 1.2, radians(2), {{40}, {30, kPi, 60}, {40}}}, 100);
    InertialState state = motion.states.front();
    for (std::size_t i = 1; i < motion.samples.size(); ++i)
      state = integrate(motion.world, state, motion.samples[i - 1], motion.samples[i]);
    QCOMPARE_LT(errorOf(state, motion.states.back()).head<3>().norm(), 0.014);
  }

  void errorTransitionMatchesDifferences() {
    const WorldFrame world({46, 8, 900});
    const InertialState state{
        0, {rotationFromRpy({0.2, -0.1, 2}), {300, -200, 40}}, {30, -10, 2}, {1e-3, 0, -2e-3}, {0.1, 0, 0}};
    const ImuSample from{0, {0.1, -0.2, 0.3}, {1, -2, -9}};
    const ImuSample to{0.01, {0.11, -0.19, 0.29}, {1.1, -1.9, -9.1}};
    const InertialState next = integrate(world, state, from, to);
    const InertialMatrix transition = errorTransition(world, state, next);
    for (int i = 0; i < kInertialSize; ++i) {
      const InertialVector error = 1e-5 * InertialVector::Unit(i);
      const InertialVector column = errorOf(next, integrate(world, corrected(state, error), from, to)) / 1e-5;
      QCOMPARE_LT((column - transition.col(i)).norm(), 2e-5);
    }
  }

  void restIsFoundAndFlightIsNot() {
    const ImuModel imu{0.01, 0.1, 1e-3, 1e-2};
    Noise noise(1);
    std::vector<ImuSample> samples;
    for (int i = 0; i < 800; ++i)
      samples.push_back({i / 100.0, noise.normal3(0.01), Vector3d(i < 500 ? 0 : 1, 0, -9.8) + noise.normal3(0.1)});
    const std::vector<RestSpell> rest = findInitialRest(samples, imu);
    QVERIFY(!rest.empty());
    QCOMPARE_GT(rest.back().t, 4.0);
    QCOMPARE_LE(rest.back().t, 5.0);
    QVERIFY(findInitialRest(fly({{46, 8, 900}, 30, 0, radians(2), {{20}}}, 100).samples, {1e-4, 0.1}).empty());
  }
};

TRIPTYCH_TEST(InertialTest)

}  // namespace triptych::nav

#include "inertial_test.moc"
