#include <triptych/navigation.h>

#include "tests/support/test.h"

namespace triptych::navigation {

class LibraryTest : public QObject {
  Q_OBJECT

  /// Ten seconds at rest on the equator, heading north, from a start that is believed 11 m too far north.
  static Flight standingStill() {
    Flight flight{.initial = {.place = {1e-4, 0, 0},
                              .sigma_ned_m = {10, 10, 10},
                              .sigma_velocity_m_s = {0.1},
                              .sigma_attitude_deg = {0.1}},
                  .imu = {1, 1, 0.05, 100}};
    for (int i = 0; i <= 500; ++i) flight.samples.push_back({i / 50.0, {7.292e-5, 0, 0}, {0, 0, -9.7803}});
    for (int t = 1; t <= 10; ++t) flight.fixes.push_back({1.0 * t, {}, 1, 2});
    return flight;
  }

  static std::string faultOf(const std::function<void(Flight&)>& spoil) {
    Flight flight = standingStill();
    spoil(flight);
    try {
      navigate(flight);
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "(nothing was thrown)";
  }

 private slots:
  void fixesCorrectTheStart() {
    const Result result = navigate(standingStill());
    QCOMPARE(result.trajectory.size(), 101U);
    QCOMPARE(std::ranges::count(result.updates, true, &Update::accepted), 10);
    // Fixes as smooth as these have an error that lasts, so ten of them tell little more than one.
    QCOMPARE_LT(std::abs(result.trajectory.back().place.lat_deg), 2e-6);
    QCOMPARE_LT(std::abs(result.trajectory.back().sigma_ned_m[0] / standingStill().fixes[0].sigma_h_m - 1), 0.15);
  }

  void aWrongMemberIsNamed() {
    VERIFY_CONTAINS(faultOf([](Flight& flight) { flight = {}; }), "flight.samples must");
    VERIFY_CONTAINS(faultOf([](Flight& flight) { flight.samples[7].t = 0; }), "samples[7] must be later");
    VERIFY_CONTAINS(faultOf([](Flight& flight) { flight.samples[7].force_m_s2[0] = NAN; }), "must be finite");
    VERIFY_CONTAINS(faultOf([](Flight& flight) { flight.initial.t = -1; }), "flight.initial");
    VERIFY_CONTAINS(faultOf([](Flight& flight) { flight.fixes[2].sigma_h_m = 0; }), "fixes[2]");
    VERIFY_CONTAINS(faultOf([](Flight& flight) { flight.frames.resize(1); }), "flight.camera");
  }
};

TRIPTYCH_TEST(LibraryTest)

}  // namespace triptych::navigation

#include "library_test.moc"
