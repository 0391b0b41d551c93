#include "app/study/study.h"

#include "app/files/table_reader.h"
#include "app/simulate/scenario.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::triptych;

class StudyTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  fs::path scenarioWith(const std::string& study) {
    writeFile(scratch_ / "study.yaml", test::smallScenario() + "study:\n" + study);
    return scratch_ / "study.yaml";
  }

  StudyResults run(const std::string& scenario, int runs) {
    Progress progress;
    return runStudy({scenario, scratch_ / "out", runs, 1, std::nullopt, true}, progress);
  }

 private slots:
  void theThreeViewLoopResetsKilometres() {
    const StudyResults results = run("three-view-loop", 12);
    QCOMPARE(results.keyRows().size(), 2U);
    for (const std::size_t row : results.keyRows()) {
      const std::vector<ErrorStatistics>& errors = results.methods.at(1).by_time;
      QCOMPARE_GT(errors[row - 1].rms().head<3>().norm(), 1000.0);
      QCOMPARE_LT(errors[row].rms().head<3>().maxCoeff(), 160.0);
      QCOMPARE_LT(errors[row].nees(), 2.0);
    }
  }

  void theTerrainFlightStaysWithinMetres() {
    Scenario scenario = loadScenario("terrain-flight");
    scenario.plan.legs = {{62}};
    Progress progress;
    const std::vector<MethodErrors> methods = runMonteCarlo(scenario, {61}, false, {0, 6}, 1, progress);
    QCOMPARE_LT(methods.at(0).by_time[0].rms().head<3>().maxCoeff(), 2.5);
    QCOMPARE_LT(methods.at(1).by_time[0].rms().head<3>().maxCoeff(), 10.0);
    for (const MethodErrors& method : methods) QCOMPARE_LT(method.by_time[0].nees(), 2.5);
  }

  void theTerrainSweepsSetTheClosedFormBesideTheError() {
    const StudyResults results = run("terrain-sweep", 2);
    QCOMPARE(results.sweeps.size(), 5U);
    const std::vector<SweepPoint>& resolutions = results.sweeps[1];
    QCOMPARE_LT(resolutions.back().methods[1].fixes.sigma(0), resolutions[1].methods[1].fixes.sigma(0));
    VERIFY_CONTAINS(readText(scratch_ / "out/sweep.csv"), "fix_rms_position_m,fix_sigma_position_m");
    VERIFY_CONTAINS(readText(scratch_ / "out/report.html"), "closed-form sigma");
  }

  void aScanHoldsTheSpeedAcrossTheTrack() {
    Progress progress;
    const std::vector<MethodErrors> methods =
        runMonteCarlo(loadScenario("mosaic-scan"), {100}, true, {0, 4}, 1, progress);
    std::vector<double> sigmas;
    for (const MethodErrors& method : methods) {
      QCOMPARE_LT(method.by_time[0].nees(), 2.5);
      QVERIFY(method.name == "inertial" || method.by_time[0].rms()[4] < 0.6);
      sigmas.push_back(method.by_time[0].sigma()[4]);
    }
    QVERIFY(sigmas[1] < sigmas[2] && sigmas[2] < sigmas[3] && 5 * sigmas[3] < sigmas[0]);
  }

  void theMosaicLoopResetsKilometres() {
    const StudyResults results = run("mosaic-loop", 12);
    const std::vector<ErrorStatistics>& errors = results.methods.at(1).by_time;
    const std::size_t row = results.keyRows().at(0);
    QCOMPARE_GT(errors[row - 1].rms().head<3>().norm(), 1000.0);
    QCOMPARE_LT(errors[row].rms().head<3>().norm(), 1.25 * errors[23].rms().head<3>().norm());
  }

  void aNarrowViewBackOnItsOwnTrackStaysHonest() {
    std::string text = scenarioText("go-home");
    for (const auto& [from, to] : {std::pair("seconds: 100", "seconds: 10"),
                                   {"seconds: 20", "seconds: 10"},
                                   {"seconds: 60", "seconds: 30"},
                                   {"seconds: 125", "seconds: 22"},
                                   {"sigma_position_m: 100", "sigma_position_m: 0.1"},
                                   {"relief_m: 40", "relief_m: 4"},
                                   {"aid: mosaic,loop", "aid: loop"},
                                   {"- {name: no-loops, aid: mosaic}", ""}})
      text = test::replaced(text, from, to);
    Progress progress;
    const ErrorStatistics end =
        runMonteCarlo(parseScenario(text, "short"), {72}, false, {0, 10}, 1, progress)[0].by_time[0];
    QCOMPARE_LT(end.rms().head<3>().norm(), 10.0);
    QCOMPARE_LT(end.nees(), 1.8);
  }

  /// With gyros this poor, products of errors outgrow the sensors' noise between updates. Sixteen updates in a row also
  /// show any rounding that grows in the graph.
  void poorGyrosLeaveTheFilterHonest() {
    const Scenario scenario = loadScenario("trifocal-loop");
    Progress progress;
    for (const MethodErrors& method : runMonteCarlo(scenario, {210}, false, {0, 8}, 1, progress)) {
      QCOMPARE(method.updates.at(nav::Aid::kLoop)[1], 0);
      QCOMPARE_LT(method.by_time[0].rms().head<3>().norm(), 1.0);
      QCOMPARE_LT(method.by_time[0].nees(), 2.5);
    }
  }

  void resultsDependOnTheSeedAlone() {
    const fs::path scenario = scenarioWith(
        "  points: 30\n  noise_px: 0.5\n  window: 4\n  methods: [{name: '=<b>'}, {name: trifocal, constraint: "
        "trifocal}]\n"
        "  sweep: {parameter: study.noise_px, values: [0.2, 4]}\n");
    const auto errorsWith = [&](const char* seed, const char* threads) {
      triptych({"study", scenario, "--out", scratch_ / "out", "--overwrite", "--runs", "6", "--seed", seed, "--threads",
                threads});
      return readText(scratch_ / "out/errors.csv");
    };
    const std::string errors = errorsWith("1", "2");
    QVERIFY(errors.starts_with("t,vehicle,method,rms_n_m,rms_e_m,rms_d_m,sigma_n_m,sigma_e_m,sigma_d_m,nees,"));
    VERIFY_CONTAINS(errors, ",small,inertial,");
    VERIFY_CONTAINS(errors, "'=<b>");
    QVERIFY(errorsWith("2", "2") != errors);
    QVERIFY(errorsWith("1", "1") == errors);

    const std::string page = readText(scratch_ / "out/report.html");
    VERIFY_CONTAINS(page, "All fifteen states: =&#60;b&#62;");
    VERIFY_CONTAINS(page, "accelerometer bias, z (mg)");
    TableReader sweep(scratch_ / "out/sweep.csv", {"value", "sigma_n_m"});
    std::vector<double> sigmas;
    while (sweep.next()) sigmas.push_back(sweep.number("sigma_n_m"));
    QCOMPARE(sigmas.size(), 4U);
    QCOMPARE_LT(sigmas[0], sigmas[2]);
  }

  void aBadStudyIsRefusedAtItsLine_data() {
    QTest::addColumn<QString>("study");
    QTest::addColumn<QString>("message");
    QTest::newRow("no frame") << "  triplets: [{at_s: [0, 1, 10]}]\n"
                              << "no frame is taken at 1 s";
    QTest::newRow("late") << "  triplets: [{at_s: [0, 5, 90]}]\n"
                          << "outside the flight";
    QTest::newRow("form") << "  methods: [{name: a, constraint: quadrifocal}]\n"
                          << "quadrifocal";
    QTest::newRow("name") << "  methods: [{name: inertial}]\n"
                          << "is not free";
    QTest::newRow("sweep") << "  sweep: {parameter: imu.colour, values: [1]}\n"
                           << "is not a number of the flight";
    QTest::newRow("key") << "  pionts: 30\n"
                         << "not a known setting";
  }

  void aBadStudyIsRefusedAtItsLine() {
    QFETCH(QString, study);
    QFETCH(QString, message);
    const test::Outcome outcome = triptych({"study", scenarioWith(study.toStdString()), "--out", scratch_ / "bad"});
    QCOMPARE(outcome.status, 2);
    VERIFY_CONTAINS(outcome.messages, "study.yaml, line 18");
    VERIFY_CONTAINS(outcome.messages, message.toStdString());
  }
};

TRIPTYCH_TEST(StudyTest)

}  // namespace triptych::app

#include "study_test.moc"
