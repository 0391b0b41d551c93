#include <sstream>

#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "nav/filter/trajectory_error.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// The smoother, and the filter that starts it, on the flights in the folder that `TRIPTYCH_TEST_DATA` names.
class RecordedSmoothingTest : public QObject {
  Q_OBJECT

  const fs::path data_ = qEnvironmentVariable("TRIPTYCH_TEST_DATA").toStdString();
  test::Scratch scratch_;
  const fs::path flight_ = scratch_ / "loop";

  /// The runs share a folder, and so their features.
  Results run(Settings settings) {
    Progress progress;
    settings.mosaic = false;
    Results results = runProject({scratch_ / "out", flight_, settings}, progress);
    score_ = test::score(results.solution.best, flight_ / "truth.csv");
    return results;
  }

  test::Score score_;
  Solution images_alone_;

 private slots:
  void initTestCase() {
    test::needSharedData();
    if (data_.empty()) return;
    fs::create_directory(flight_);
    for (const fs::directory_entry& entry : fs::directory_iterator(data_ / "flights/loop"))
      fs::create_symlink(fs::absolute(entry), flight_ / entry.path().filename());
  }

  void cleanup() { QCOMPARE_GT(score_.within_three_sigma, 0.95); }

  void loopsEndWhereTheFlightBegan() {
    images_alone_ = run({.aid = "sequential,loop"}).solution;
    const auto errors = nav::errorsAgainst(images_alone_.filtered, importTruth(flight_));
    QVERIFY(std::ranges::any_of(images_alone_.updates, [](const nav::UpdateRecord& update) {
      return update.kind == nav::Aid::kLoop && update.accepted;
    }));
    QCOMPARE_LT((errors.back().position - errors.front().position).norm(), 4.5);
    QCOMPARE_GT(test::score(images_alone_.filtered, flight_ / "truth.csv").within_three_sigma, 0.95);
  }

  void imagesAloneHoldTheDrift() {
    if (images_alone_.best.empty()) images_alone_ = run({.aid = "sequential,loop"}).solution;
    score_ = test::score(images_alone_.best, flight_ / "truth.csv");
    QCOMPARE_LT(score_.drift_rms_m, 3.8);
  }

  void allAidsGiveUnderAMetre() {
    QCOMPARE(test::joined(run({}).findings.warnings), "");
    QCOMPARE_LT(score_.rms_m, 0.5);
  }

  void aNarrowViewOfTerrainKeepsItsScale() {
    Progress progress;
    const fs::path scan = data_ / "flights/scan";
    const Results results = runProject({scratch_ / "scan", scan, {.aid = "mosaic,terrain", .mosaic = false}}, progress);
    score_ = test::score(results.solution.best, scan / "truth.csv");
    QCOMPARE(test::joined(results.findings.warnings), "");
    QCOMPARE_LT(score_.drift_rms_m, 20.0);
    test::verifyHeldByTerrain(results.solution.filtered, scan / "truth.csv", 90, 15);
  }

  void aPullOffIsReportedAndLeftOut() {
    std::istringstream lines(readText(flight_ / "gnss.csv"));
    std::string text;
    for (std::string line; std::getline(lines, line);) {
      QStringList cells = QString::fromStdString(line).split(',');
      if (!text.empty())
        cells[1] = QString::number(cells[1].toDouble() + std::max(cells[0].toDouble() - 100, 0.0) / 111200, 'f', 9);
      text += cells.join(',').toStdString() + "\n";
    }
    fs::remove(flight_ / "gnss.csv");
    writeFile(flight_ / "gnss.csv", text);
    VERIFY_CODE(run({}).findings.warnings, "gnss-fault", "pulled");
    QCOMPARE_LT(score_.rms_m, 1.3);
  }
};

TRIPTYCH_TEST(RecordedSmoothingTest)

}  // namespace triptych::app

#include "smoothed_test.moc"
