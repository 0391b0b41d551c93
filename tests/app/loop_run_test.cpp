#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "app/settings/vehicle_names.h"
#include "nav/filter/trajectory_error.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

long countLoops(const Solution& solution) {
  return std::ranges::count_if(solution.updates,
                               [](const auto& update) { return update.kind == nav::Aid::kLoop && update.accepted; });
}

/// How far the error at the end is from that at the start, or at a later time.
double driftOf(const Solution& solution, double since_t = 0) {
  const nav::Trajectory truth = importTruth(test::returningFlight());
  const auto errors = nav::errorsAgainst(solution.best, truth);
  const auto stored = std::ranges::find_if(errors, [&](const auto& error) { return error.estimate->t >= since_t; });
  return (errors.back().position - stored->position).norm();
}

}  // namespace

/// Loops on rendered frames, from the opposite heading and another height.
class LoopRunTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";

  Results run(Settings settings, const fs::path& flight = test::returningFlight()) {
    Progress progress;
    settings.mosaic = false;
    return runProject({out_, flight, settings}, progress, {.overwrites = true});
  }

  fs::path copyOfFlight(const char* name) {
    fs::copy(test::returningFlight(), scratch_ / name, fs::copy_options::recursive);
    return scratch_ / name;
  }

 private slots:
  void loopsAreFoundUnaided_data() {
    QTest::addColumn<QString>("aid");
    QTest::addColumn<QString>("constraint");
    for (const char* aid : {"loop", "sequential,loop"}) {
      for (const char* constraint : {"reprojection", "three-view", "trifocal"})
        QTest::addRow("%s, %s", aid, constraint) << aid << constraint;
    }
  }

  void loopsAreFoundUnaided() {
    QFETCH(QString, aid);
    QFETCH(QString, constraint);
    const Solution solution = run({.aid = aid.toStdString(), .constraint = constraint.toStdString()}).solution;
    QCOMPARE_GE(countLoops(solution), 1);
    QCOMPARE_LT(driftOf(solution), 10.0);
    QCOMPARE_GT(test::score(solution.filtered, test::returningFlight() / "truth.csv").within_three_sigma, 0.95);
  }

  void aNamedTripletMendsTheDrift() {
    QCOMPARE_GT(driftOf(run({.aid = "none"}).solution), 200.0);
    const Json rating = Json::parse(test::triptych({"triplet", out_, "11,10,47", "--json"}).out);
    QCOMPARE(rating["verdict"], "good");
    QCOMPARE_LT(10 * rating["sigma_after_m"].get<double>(), rating["sigma_before_m"].get<double>());
    const Solution closed = run({.aid = "none", .triplets = {"10,11,47"}}).solution;
    QCOMPARE_LT(driftOf(closed), 15.0);
    QCOMPARE(closed.refinement.method, Refinement::Method::kSmoother);
  }

  void badTripletsAreRefusedAndChangeNothing() {
    run({.aid = "sequential"});
    const std::string before = readText(out_ / "filtered.csv");
    const Results results = run({.aid = "sequential", .triplets = {"0,2,25", "2,2,47", "0,2,900"}});
    for (const char* frames : {"0,2,25", "2,2,47", "0,2,900"})
      VERIFY_CODE(results.findings.warnings, "triplet-refused", frames);
    QCOMPARE(countLoops(results.solution), 0);
    QVERIFY(readText(out_ / "filtered.csv") == before);
    QCOMPARE(test::triptych({"run", out_, "--triplet", "1,2"}).status, 2);
  }

  void lookAlikeGroundGivesNoLoop() {
    const fs::path flight = copyOfFlight("twins");
    const std::vector<Frame> frames = importFlight(flight).frames;
    for (int i = 0; i < 4; ++i) fs::copy(frames[i].file, frames[20 + i].file, fs::copy_options::overwrite_existing);
    const Solution solution = run({.aid = "sequential,loop"}, flight).solution;
    int refused = 0;
    for (const nav::UpdateRecord& update : solution.updates) {
      if (update.kind != nav::Aid::kLoop || update.frames[2] >= 24) continue;
      QVERIFY(!update.accepted);
      ++refused;
    }
    QCOMPARE_GT(refused, 0);
    QCOMPARE_LT(driftOf(solution), 15.0);
  }

  void aFlightWithNoImuClosesLoops() {
    const fs::path flight = copyOfFlight("no-imu");
    fs::remove(flight / "imu.csv");
    std::string yaml = readText(flight / "flight.yaml");
    writeFile(flight / "flight.yaml", yaml.erase(yaml.find("imu:"), yaml.find("initial:") - yaml.find("imu:")));
    const Solution solution = run({.aid = "sequential,loop"}, flight).solution;
    QCOMPARE_GE(countLoops(solution), 1);
    QCOMPARE_LT(driftOf(solution, 20), 20.0);  // Its scale rests on the first two frames alone.
  }
};

TRIPTYCH_TEST(LoopRunTest)

}  // namespace triptych::app

#include "loop_run_test.moc"
