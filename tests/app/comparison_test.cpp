#include "tests/support/desk_trials.h"

namespace triptych::app {

class ComparisonTest : public QObject {
  Q_OBJECT

 private slots:
  void thingsThatCameOrWentAreFound() {
    const test::Scratch scratch;
    const test::ChangeScore score = test::scoreChanges(scratch.path(), test::runChangedFlights(scratch.path(), 1));
    QCOMPARE_GE(score.found, 9);
    QCOMPARE_LT(score.false_ones, 3);
    VERIFY_CODE(
        test::triptych({"compare", scratch / "first", scratch / "second", "--out", scratch / "second", "--overwrite"})
            .findings,
        "input-in-the-way");
    VERIFY_CODE(test::triptych({"keep", scratch / "first", "--name", "../up"}).findings, "invalid-name");
    QCOMPARE(test::triptych({"keep", scratch / "first", "--name", "May"}).status, 0);
    VERIFY_CODE(test::triptych({"keep", scratch / "first", "--name", "May"}).findings, "files-in-the-way");
    QCOMPARE(test::triptych({"run", scratch / "first", "--no-mosaic"}).status, 0);
    QCOMPARE(
        test::triptych({"compare", scratch / "first/kept/May", scratch / "second", "--out", scratch / "again"}).status,
        0);
  }
};

TRIPTYCH_TEST(ComparisonTest)

}  // namespace triptych::app

#include "comparison_test.moc"
