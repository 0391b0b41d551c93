#include "app/files/text_file.h"
#include "app/study/study.h"
#include "tests/support/flights.h"
#include "tests/support/test.h"

namespace triptych::app {
namespace {

using test::replaced;

/// The follower is 10 s behind, and lower, with a wider camera.
constexpr const char* kPair = R"(format: 1
name: pair
sensor_faults: false
trajectory: {lat_deg: 32.8, lon_deg: 35, height_m: 1300, speed_m_s: 50, legs: [{seconds: 40}]}
imu: {rate_hz: 20, gyro_bias_deg_h: 10, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.01, accel_noise_ug_sqrt_hz: 100}
initial: {sigma_position_m: 50, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 1, width: 600, height: 800, fov_deg: 40}
ground: {height_m: 300, relief_m: 200, gsd_m: 1.5}
vehicles:
  - name: leader
    imu: {rate_hz: 20, gyro_bias_deg_h: 1, accel_bias_mg: 0.5, gyro_noise_deg_sqrt_h: 0.01, accel_noise_ug_sqrt_hz: 100}
    initial: {sigma_position_m: 3, sigma_velocity_m_s: 0.05, sigma_attitude_deg: 0.02}
  - {name: follower, start_m: [-500, 40, -250], camera: {rate_hz: 1, width: 640, height: 480, fov_deg: 65}}
study:
  points: 100
)";
constexpr int kLeader = 0;
constexpr int kFollower = 1;

double errorOf(const MethodErrors& method, int vehicle, std::size_t row = 0) {
  return method.by_vehicle.at(vehicle).at(row).rms().head<3>().norm();
}

double sigmaOf(const MethodErrors& method, int vehicle, std::size_t row = 0) {
  return method.by_vehicle.at(vehicle).at(row).sigma().head<3>().norm();
}

}  // namespace

class FleetTest : public QObject {
  Q_OBJECT
  test::Scratch scratch_;

  /// The IMU alone, then each method.
  std::vector<MethodErrors> fly(const std::string& scenario, int runs, const std::vector<double>& times = {40}) {
    writeFile(scratch_ / "group.yaml", scenario);
    Progress progress;
    return runMonteCarlo(loadScenario(scratch_ / "group.yaml"), times, true, {0, runs}, 1, progress);
  }

  std::vector<MethodErrors> flyLinked(const std::string& link, int runs = 2) {
    return fly(std::string(kPair) + "  aid: cooperative\n  link: {" + link +
                   "}\n  methods: [{name: a}, {name: b, correlations: graph, correct: participants}]\n",
               runs);
  }

 private slots:
  void everyFormCorrectsTheFollowerThroughAnotherCamera() {
    const auto methods = fly(std::string(kPair) + R"(  aid: cooperative
  methods: [{name: default}, {name: a, constraint: three-view}, {name: b, constraint: trifocal}]
)",
                             12);
    for (const MethodErrors& method : std::span(methods).subspan(1)) {
      QCOMPARE_LT(errorOf(method, kFollower), errorOf(methods[0], kFollower) / 8);
      QCOMPARE_LT(method.by_vehicle[kFollower][0].nees(), 2.0);
      QCOMPARE_GT(method.by_vehicle[kFollower][0].nees(), 0.4);
      QCOMPARE_LT(std::abs(errorOf(method, kLeader) - errorOf(methods[0], kLeader)), 0.01);
    }
  }

  void ignoringTheCorrelationsIsOverconfident() {
    const auto methods = fly(replaced(kPair, "sigma_position_m: 3,", "sigma_position_m: 20,") + R"(  aid: cooperative
  methods: [{name: default}, {name: a, correlations: graph}, {name: b, correlations: ignored}]
)",
                             4);
    QCOMPARE_LT(std::abs(sigmaOf(methods[1], kFollower) / sigmaOf(methods[2], kFollower) - 1), 0.15);
    QCOMPARE_LT(sigmaOf(methods[3], kFollower), 0.9 * sigmaOf(methods[2], kFollower));
  }

  void participantsGainWhatOneFilterWouldGiveThem() {
    const std::string equals = replaced(kPair, "sigma_position_m: 3,", "sigma_position_m: 50,");
    const auto methods = fly(replaced(equals, "-500, 40", "-100, 40") + R"(  aid: none
  triplets: [{at_s: [17, 20, 20], vehicles: "leader,leader,follower"}]
  methods:
    - {name: asker}
    - {name: one, correlations: centralised}
    - {name: bounded, correct: participants}
    - {name: graph, correct: participants, correlations: graph}
)",
                             3);
    QCOMPARE_LT(sigmaOf(methods[2], kLeader), 0.8 * sigmaOf(methods[1], kLeader));
    for (const MethodErrors& method : std::span(methods).subspan(3)) {
      for (const int vehicle : {kLeader, kFollower}) {
        QCOMPARE_LT(std::abs(sigmaOf(method, vehicle) / sigmaOf(methods[2], vehicle) - 1), 0.02);
        QCOMPARE_LT(std::abs(errorOf(method, vehicle) / errorOf(methods[2], vehicle) - 1), 0.02);
      }
    }
  }

  void threeVehiclesMakeOneTriplet() {
    const std::string third =
        "  - {name: wing, start_m: [0, 200, 0], initial: {sigma_position_m: 3, "
        "sigma_velocity_m_s: 0.05, sigma_attitude_deg: 0.02}}\nstudy:";
    const auto methods = fly(replaced(kPair, "study:", third) + R"(  aid: none
  triplets: [{at_s: [2, 3, 13], vehicles: "leader,wing,follower"}]
  methods: [{name: default}, {name: a, constraint: three-view}, {name: b, constraint: trifocal}]
)",
                             12, {13});
    for (const MethodErrors& method : std::span(methods).subspan(1)) {
      QCOMPARE(method.updates.at(nav::Aid::kCooperative)[0], 12);
      QCOMPARE_LT(errorOf(method, kFollower), errorOf(methods[0], kFollower) / 3);
      QCOMPARE_LT(method.by_vehicle[kFollower][0].nees(), 2.0);
    }
  }

  void repeatedMessagesChangeNothing() {
    const auto once = flyLinked("repeats: 0");
    const auto twice = flyLinked("repeats: 1");
    for (const int method : {1, 2}) {
      QCOMPARE(twice[method].updates, once[method].updates);
      for (const int vehicle : {kLeader, kFollower})
        QCOMPARE(sigmaOf(twice[method], vehicle), sigmaOf(once[method], vehicle));
    }
  }

  void withNoLinkEachIsAlone() {
    const auto lost = flyLinked("loss: 1");
    const auto far = flyLinked("range_m: 300");
    QCOMPARE_GT(lost[1].traffic.lost, 0);
    QCOMPARE_GT(far[1].traffic.out_of_range, 0);
    for (const auto* methods : {&lost, &far}) {
      QCOMPARE(methods->at(1).traffic.received, 0);
      QCOMPARE_LT(std::abs(errorOf(methods->at(1), kFollower) - errorOf(methods->at(0), kFollower)), 0.1);
    }
  }

  void aSlowAndLossyLinkStillHelps() {
    const auto methods = flyLinked("delay_s: 2.3, loss: 0.3", 12);
    for (const MethodErrors& method : std::span(methods).subspan(1)) {
      QCOMPARE_LT(errorOf(method, kFollower), errorOf(methods[0], kFollower) / 4);
      QCOMPARE_LT(method.by_time[0].nees(), 2.0);
      QCOMPARE_GT(method.traffic.bytes(), 100000);
    }
  }

  void vehiclesJoinAndLeave() {
    const std::string visiting = replaced(kPair, "name: leader", "name: leader\n    in_group_s: [15, 25]");
    const auto methods = fly(visiting + "  aid: cooperative\n  methods: [{name: a}, {name: b, correlations: graph}]\n",
                             2, {14, 25, 26, 40});
    for (const MethodErrors& method : std::span(methods).subspan(1)) {
      QCOMPARE_GT(sigmaOf(method, kFollower, 0), 80.0);
      QCOMPARE_LT(sigmaOf(method, kFollower, 1), 10.0);
      QCOMPARE_GT(sigmaOf(method, kFollower, 3), 1.5 * sigmaOf(method, kFollower, 2));
    }
  }

  void theFormationStudyListsEachVehicle() {
    const test::Outcome outcome = test::triptych({"study", "formation", "--runs", "2", "--out", scratch_ / "out"});
    QCOMPARE(outcome.status, 0);
    const std::string errors = readText(scratch_ / "out/errors.csv");
    for (const char* row : {",leader,default,", ",follower,exact,", ",follower,centralised,"})
      VERIFY_CONTAINS(errors, row);
    VERIFY_CONTAINS(readText(scratch_ / "out/report.html"), "correlations-ignored");
    VERIFY_CONTAINS(readText(scratch_ / "out/costs.csv"), "default,4,");
  }

  void faultsInAGroupAreNamed_data() {
    QTest::addColumn<QString>("from");
    QTest::addColumn<QString>("to");
    QTest::addColumn<QString>("message");
    QTest::newRow("one name twice") << "name: follower"
                                    << "name: leader"
                                    << "is taken";
    QTest::newRow("a loss over one") << "points: 100"
                                     << "link: {loss: 20}"
                                     << "loss";
    QTest::newRow("a stranger") << "points: 100"
                                << "triplets: [{at_s: [1, 2, 9], vehicles: 'leader,leader,x'}]"
                                << "follower";
    QTest::newRow("under ground") << "-250"
                                  << "-1000"
                                  << "the ground reaches";
  }
  void faultsInAGroupAreNamed() {
    QFETCH(QString, from);
    QFETCH(QString, to);
    QFETCH(QString, message);
    const std::string error =
        test::inputErrorOf([&] { fly(replaced(kPair, from.toStdString(), to.toStdString()), 1); });
    VERIFY_CONTAINS(error, "group.yaml");
    VERIFY_CONTAINS(error, message.toStdString());
  }
};

TRIPTYCH_TEST(FleetTest)

}  // namespace triptych::app

#include "fleet_test.moc"
