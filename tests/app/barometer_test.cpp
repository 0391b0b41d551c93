#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "tests/support/flights.h"

namespace triptych::app {

class BarometerTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  fs::path flight_;

  Results run(const fs::path& flight, const std::string& aids) {
    Progress progress;
    return runProject({scratch_ / "out", flight, {.aid = aids, .deny_gnss = {"20:"}, .mosaic = false}}, progress,
                      {.overwrites = true});
  }

  /// At the end of the flight, in metres and in its own sigmas.
  [[nodiscard]] std::pair<double, double> heightError(const nav::Trajectory& track) const {
    const double error = std::abs(track.back().position.height_m - importTruth(flight_).back().position.height_m);
    return {error, error / track.back().positionSigma().z()};
  }

  [[nodiscard]] fs::path copyWithTable(const std::string& name, const std::string& table) const {
    fs::copy(flight_, scratch_ / name, fs::copy_options::recursive);
    writeFile(scratch_ / name / "barometer.csv", table);
    return scratch_ / name;
  }

 private slots:
  void initTestCase() {
    std::string scenario =
        test::replaced(test::smallScenario(), "{seconds: 6}", "{seconds: 30, climb_m: 30}, {seconds: 90}");
    scenario = test::replaced(test::replaced(scenario, "rate_hz: 0.6", "rate_hz: 0.02"), "gsd_m: 0.6", "gsd_m: 4");
    flight_ = test::simulated("barometer", scenario + "barometer: {sigma_m: 0.4, bias_walk_m_sqrt_s: 0.05}\n");
  }

  void theStandardAtmosphereHasItsTabledPressures() {
    for (const auto& [height_m, pressure_pa] :
         {std::pair(0.0, 101325.0), {1000, 89874.6}, {11000, 22632}, {15000, 12044.6}}) {
      QCOMPARE_LT(std::abs(nav::standardPressure(height_m) - pressure_pa), 1.0);
      QCOMPARE_LT(std::abs(nav::standardHeight(pressure_pa) - height_m), 0.5);
    }
  }

  void itHoldsTheHeightThroughAnOutage() {
    const double unaided_sigma = run(flight_, "gnss").solution.best.back().positionSigma().z();
    const Results results = run(flight_, "gnss,barometer");
    QCOMPARE(test::joined(results.findings.warnings), "");
    QCOMPARE(results.solution.refinement.method, Refinement::Method::kSmoother);
    for (const nav::Trajectory* track : {&results.solution.filtered, &results.solution.best}) {
      QCOMPARE_LT(track->back().positionSigma().z(), unaided_sigma / 10);
      QCOMPARE_LT(heightError(*track).second, 3.0);
    }
  }

  void aStepInThePressureDoesNotMoveTheTrack() {
    std::string table = "t,height_m\n";
    for (const auto& [t, height_m] : importFlight(flight_).pressure_altitudes)
      table += fmt::format("{},{}\n", t, height_m + (t > 80 ? 40 : 0));
    const Results results = run(copyWithTable("step", table), "gnss,barometer");
    VERIFY_CODE(results.findings.warnings, "updates-contradict-imu", "barometer");
    QCOMPARE_LT(heightError(results.solution.filtered).first, 8.0);
    QCOMPARE_LT(heightError(results.solution.best).first, 8.0);
  }

  void hectopascalsAreRefusedUntilDeclared() {
    const fs::path folder = copyWithTable("hpa", "t,pressure_pa\n1,898.746\n2,898.746\n");
    VERIFY_CODE(test::errorOf([&] { importFlight(folder); }), "out-of-range", "line 2");
    writeFile(folder / "flight.yaml", readText(folder / "flight.yaml") + "tables: {barometer: {pressure_unit: hPa}}\n");
    QCOMPARE_LT(std::abs(importFlight(folder).pressure_altitudes.at(1).height_m - 1000), 0.1);
  }

  void anotherFileOfThatNameDoesNotStopAFlight() {
    const fs::path folder = test::copyOfSmallFlight(scratch_ / "other");
    writeFile(folder / "barometer.csv", "station,qnh\nFACT,1013\n");
    VERIFY_CODE(importFlight(folder).findings.warnings, "barometer-left-out");
  }
};

TRIPTYCH_TEST(BarometerTest)

}  // namespace triptych::app

#include "barometer_test.moc"
