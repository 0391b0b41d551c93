#include "nav/filter/navigator.h"

#include "nav/aids/registry.h"
#include "nav/init/inertial_start.h"
#include "tests/support/point_flight.h"
#include "tests/support/test.h"

namespace triptych::nav {

class NavigatorTest : public QObject {
  Q_OBJECT

  const test::PointFlight::Options options_{};

  [[nodiscard]] Navigator navigate(const test::PointFlight& flight) const {
    Navigator navigator(startFromState(flight.initial, options_.imu), flight.samples, options_.imu,
                        sensorAidsFor({flight.fixes}));
    navigator.advanceTo(1e9);
    return navigator;
  }

 private slots:
  void gnssFilterIsConsistent() {
    constexpr int kRuns = 30;
    double sum = 0;
    for (int seed = 0; seed < kRuns; ++seed) {
      const test::PointFlight flight(options_, seed);
      const Filter filter = navigate(flight).filter();
      sum += squaredMahalanobis(test::errorOf(filter, flight.motion), filter.covariance({BlockId::inertial()}));
    }
    QCOMPARE_LT(std::abs(sum / kRuns / kInertialSize - 1), 0.25);
  }

  void reportsTenRowsASecond() {
    const Trajectory rows = navigate(test::PointFlight(options_, 1)).trajectory();
    QCOMPARE(rows.size(), 361U);
    QCOMPARE(rows.back().t, 36.0);
  }

  void aJumpedFixIsRefusedWithItsReason() {
    test::PointFlight flight(options_, 1);
    flight.fixes[20].position.lat_deg += 0.001;
    const std::vector<UpdateRecord> records = navigate(flight).records();
    QCOMPARE(std::ranges::count(records, false, &UpdateRecord::accepted), 1);
    QCOMPARE_GT(records[20].chi_square.value(), records[20].gate.value());
  }

  void aWrongStartYieldsToTheFixes() {
    test::PointFlight flight(options_, 1);
    flight.initial.position.lat_deg += 0.002;
    Navigator navigator = navigate(flight);
    QVERIFY(!navigator.aids().at(Aid::kGnss)->recoveries().empty());
    QCOMPARE_LT(test::errorOf(navigator.filter(), flight.motion).head<3>().norm(), 1.8);
  }

  void uncertaintyGrowsOverAGap() {
    test::PointFlight flight(options_, 1);
    flight.fixes.clear();
    const double whole = navigate(flight).trajectory().back().attitude_sigma.norm();
    std::erase_if(flight.samples, [](const ImuSample& sample) { return sample.t > 11 && sample.t < 13; });
    Navigator navigator = navigate(flight);
    QCOMPARE_GT(navigator.trajectory().back().attitude_sigma.norm(), 3 * whole);
    const InertialVector error = test::errorOf(navigator.filter(), flight.motion);
    QVERIFY(
        (error.array().square() < 9 * navigator.filter().covariance({BlockId::inertial()}).diagonal().array()).all());
  }

  void straightFlightGivesNoFalseHeading() {
    constexpr int kRuns = 30;
    test::PointFlight::Options straight;
    straight.plan.legs = {{60}};
    straight.imu.gyro_noise /= 5;
    double nees = 0;
    for (int seed = 0; seed < kRuns; ++seed) {
      const test::PointFlight flight(straight, seed);
      Navigator navigator(startFromGnss(flight.samples, straight.imu, flight.fixes, {}), flight.samples, straight.imu,
                          sensorAidsFor({{flight.fixes.begin() + 1, flight.fixes.end()}}));
      navigator.advanceTo(58);
      nees += square(test::errorOf(navigator.filter(), flight.motion)[kAttitude + 2] /
                     navigator.trajectory().back().attitude_sigma.z()) /
              kRuns;
    }
    QCOMPARE_LT(nees, 2.0);
  }

  void gnssStartsAFlightInMotion() {
    const test::PointFlight flight(options_, 2);
    Navigator navigator(startFromGnss(flight.samples, options_.imu, flight.fixes, {}), flight.samples, options_.imu,
                        sensorAidsFor({{flight.fixes.begin() + 1, flight.fixes.end()}}));
    navigator.advanceTo(1e9);
    const InertialVector error = test::errorOf(navigator.filter(), flight.motion);
    QCOMPARE_LT(error.segment<3>(kPosition).norm(), 5.0);
    QCOMPARE_LT(error.segment<3>(kAttitude).norm(), radians(3.2));
  }
};

TRIPTYCH_TEST(NavigatorTest)

}  // namespace triptych::nav

#include "navigator_test.moc"
