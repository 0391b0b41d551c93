#include "app/import/import.h"
#include "app/import/several_flights.h"
#include "app/pipeline/pipeline.h"
#include "app/project/vehicles.h"
#include "nav/filter/trajectory_error.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// The formation in the folder that `TRIPTYCH_TEST_DATA` names.
class RecordedFormationTest : public QObject {
  Q_OBJECT

  const fs::path data_ = qEnvironmentVariable("TRIPTYCH_TEST_DATA").toStdString();

 private slots:
  void initTestCase() { test::needSharedData(); }

  void theFollowerKeepsUpWithTheLeader() {
    const std::vector<fs::path> flights{data_ / "flights/formation/leader", data_ / "flights/formation/follower"};
    const test::Scratch scratch;
    Project project = newProject(scratch.path(), flights);
    adjustSettings(project, "", [](Settings& settings) {
      settings.aid = "cooperative";
      settings.mosaic = false;
    });
    Progress progress;
    const std::vector<Results> results = runVehicles(project, progress);
    const auto leader = nav::errorsAgainst(results[0].solution.filtered, importTruth(flights[0]));
    const auto timeOf = [](const nav::TrajectoryError& error) { return error.estimate->t; };
    for (const nav::TrajectoryError& error :
         nav::errorsAgainst(results[1].solution.filtered, importTruth(flights[1]))) {
      if (timeOf(error) < 40) continue;
      const auto before = std::ranges::lower_bound(leader, timeOf(error) - 20, {}, timeOf);
      QCOMPARE_LT(error.position.norm(), before->position.norm() + 5);
    }
    for (const int i : {0, 1})
      QCOMPARE_GT(test::score(results[i].solution.filtered, flights[i] / "truth.csv").within_three_sigma, 0.95);
  }
};

TRIPTYCH_TEST(RecordedFormationTest)

}  // namespace triptych::app

#include "formation_test.moc"
