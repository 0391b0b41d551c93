#include <QTreeWidget>

#include "app/files/text_file.h"
#include "tests/support/flights.h"
#include "tests/support/ground_marks.h"
#include "tests/ui/driver.h"
#include "ui/control/mark_view.h"

namespace triptych::ui {

class MarkingTest : public QObject {
  Q_OBJECT

 private slots:
  void pointsAreMarkedWhereTheyArePredicted() {
    using Use = nav::GroundPointFit::Use;
    const test::Scratch scratch;
    test::useHome(scratch.path());
    const std::vector<app::SurveyedPoint> survey = test::surveyOf(test::smallFlight());
    std::vector<app::SurveyedPoint> unmarked = survey;
    for (app::SurveyedPoint& point : unmarked) point.marks.clear();
    app::writeFile(scratch / "points.txt", test::gcpText(unmarked, {}));
    test::Driver user;
    const auto then = [&](const char* button) {
      user.settle();
      user.click(button);
      user.settle();
    };
    user.drop({test::smallFlight()});
    then("Add its layers");
    user.drop({scratch / "points.txt"});
    then("Run");
    then("Control");
    then("Overlap");

    auto& table = user.part<QTreeWidget>("Ground points");
    for (const int index : {3, 4}) {
      table.setCurrentItem(table.topLevelItem(index));
      user.settle();
      for (MarkLoupe* loupe : user.part<MarkView>().loupes()) {
        if (!survey[index].marks.contains(loupe->subject().frame)) continue;
        const Vector2d pixel = survey[index].marks.at(loupe->subject().frame);
        QCOMPARE_LT((loupe->subject().predicted.value() - pixel).norm(), 4.0);
        QTest::mouseClick(loupe, Qt::LeftButton, {},
                          loupe->screenFromImage().map(QPointF(pixel.x(), pixel.y())).toPoint());
        user.settle();
      }
    }
    const int marks = table.topLevelItem(4)->text(1).toInt();
    QCOMPARE_GE(marks, 3);
    QTest::mouseClick(user.part<MarkView>().loupes()[0], Qt::RightButton);
    user.settle();
    QCOMPARE(table.topLevelItem(4)->text(1).toInt(), marks - 1);
    table.topLevelItem(4)->setCheckState(2, Qt::Checked);
    then("Run");
    const std::vector<app::ControlResult>& results = user.flight().solution().refinement.control;
    QCOMPARE(results.at(3).fit.use, Use::kControl);
    QCOMPARE(results.at(4).fit.use, Use::kCheck);
    QCOMPARE_LT(results.at(4).fit.error.value().norm(), 1.5);
    QVERIFY(table.topLevelItem(4)->text(3).endsWith(" m"));
  }
};

TRIPTYCH_TEST(MarkingTest)

}  // namespace triptych::ui

#include "marking_test.moc"
