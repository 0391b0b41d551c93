#include <QLabel>
#include <QListWidget>

#include "app/import/import.h"
#include "nav/maps/terrain_map.h"
#include "tests/support/basemaps.h"
#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/control/hand_fix_view.h"
#include "ui/map/map_view.h"

namespace triptych::ui {

class HandFixTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

 private slots:
  void init() { test::useHome(scratch_.path()); }

  void aFlightWithNoPlaceGetsItsStartByAClickOnTheBasemap() {
    test::Driver user;
    for (const auto& dropped : {test::smallFlight() / "frames", test::smallFlight() / "ground.tif"}) {
      user.drop({dropped});
      user.settle();
    }
    user.press("Ctrl+Shift+P");
    QTest::mouseClick(&user.window().map(), Qt::LeftButton);
    QCOMPARE_LT(
        nav::offsetFrom(user.document().options().start.value(), user.document().checkup().basemap->middle()).norm(),
        5.0);
    user.press("Ctrl+Z");
    QVERIFY(!user.document().options().start);
  }

  void aFixByHandIsPreviewedAppliedAndUndone() {
    const auto errorOf = [](const OpenFlight& flight) { return flight.errors.back().position.head<2>().norm(); };
    test::Driver user;
    user.drop({test::smallFlight()});
    user.settle();
    user.document().edit("Set up", [](app::Project& project) {
      project.settings = {.aid = "sequential",
                          .start = "-33.9005,18.6004",
                          .basemap = {test::smallFlight() / "ground.tif"},
                          .mosaic = false};
    });
    for (const char* button : {"Run", "Control", "Fix by hand"}) {
      user.click(button);
      user.settle();
    }
    QCOMPARE_GT(errorOf(user.flight()), 50.0);
    user.selection().setFrame(10);
    user.settle();
    auto& view = user.part<HandFixView>();
    const nav::MapPin pin = test::truePin(test::smallFlight(), 10, {230, 120});
    QTest::mouseClick(&view.frameLoupe(), Qt::LeftButton, {},
                      view.frameLoupe().screenFromImage().map(QPointF(230, 120)).toPoint());
    test::Driver::scroll(view.mapLoupe(), view.mapLoupe().screenOf(pin.place), 3);
    QTest::mouseClick(&view.mapLoupe(), Qt::LeftButton, {}, view.mapLoupe().screenOf(pin.place).toPoint());
    VERIFY_CONTAINS(user.part<QLabel>("The fix's preview").text().toStdString(), " m north and ");
    user.click("Apply the fix");
    user.settle();
    QCOMPARE_LT(errorOf(user.flight()), 6.0);
    VERIFY_CONTAINS(user.part<QListWidget>("Fixes by hand").item(0)->text().toStdString(), "Frame 10: residual");
    user.press("Ctrl+Z");
    user.settle();
    QCOMPARE_GT(errorOf(user.flight()), 50.0);
    QCOMPARE(user.part<QListWidget>("Fixes by hand").count(), 0);
  }
};

TRIPTYCH_TEST(HandFixTest)

}  // namespace triptych::ui

#include "hand_fix_test.moc"
