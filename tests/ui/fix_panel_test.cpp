#include "ui/panels/fix_panel.h"

#include <QCheckBox>
#include <QLabel>
#include <QTreeWidget>

#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/map/map_view.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

double blueShare(QWidget& view) {
  const QImage picture = view.grab().toImage();
  int blue = 0;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x)
      blue += qBlue(picture.pixel(x, y)) > qRed(picture.pixel(x, y)) + 40 ? 1 : 0;
  }
  return 1.0 * blue / (picture.width() * picture.height());
}

}  // namespace

class FixPanelTest : public QObject {
  Q_OBJECT

 private slots:
  void eachFixShowsItsGatesAndTheMapWhereOneCanBeHad() {
    const test::Scratch home;
    test::useHome(home.path());
    test::Driver user;
    user.drop({test::hillyFlight()});
    user.settle();
    QVERIFY(user.part<QCheckBox>("terrain").isChecked() && !user.part<QCheckBox>("basemap").isEnabled());
    user.drop({test::hillyFlight() / "ground.tif"});
    user.settle();
    user.click("GNSS");
    user.click("Run");
    user.settle();
    QCOMPARE(toQt(user.flight().results.aids), "sequential,loop,terrain,basemap");

    user.click("Fix");
    user.clickTimeline(0);
    std::set<nav::Aid> kinds;
    for (const nav::UpdateRecord* fix : user.flight().fixes) {
      QCOMPARE(user.selection().fix(), fix);
      QCOMPARE(user.part<QTreeWidget>("Gates").topLevelItemCount(), static_cast<int>(fix->gates.size()));
      VERIFY_CONTAINS(user.part<QLabel>("The fix's outcome").text().toStdString(),
                      fix->accepted ? "accepted" : fix->reason);
      if (!fix->residuals.empty()) kinds.insert(fix->kind);
      QTest::mouseClick(&user.part<QWidget>("The next fix"), Qt::LeftButton);
    }
    QCOMPARE(kinds.size(), 2U);

    user.click("Layers");
    user.settle();
    const double before = blueShare(user.window().map());
    user.click("Where terrain can fix");
    user.settle();
    QCOMPARE_GT(blueShare(user.window().map()), before + 0.2);
  }
};

TRIPTYCH_TEST(FixPanelTest)

}  // namespace triptych::ui

#include "fix_panel_test.moc"
