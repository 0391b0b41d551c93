#include <QClipboard>
#include <QInputDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QStatusBar>
#include <QTextBrowser>
#include <QTreeWidget>

#include "nav/maps/terrain_map.h"
#include "tests/support/basemaps.h"
#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/document/analyst_edits.h"
#include "ui/map/map_view.h"
#include "ui/matches/match_view.h"
#include "ui/plots/plot_grid.h"
#include "ui/plots/plot_view.h"
#include "ui/video/video_view.h"

namespace triptych::ui {

class DeskTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  std::optional<test::Driver> user_;

  void answer(const QString& text) {
    user_->whenAsked([text](QWidget& dialog) {
      static_cast<QInputDialog&>(dialog).setTextValue(text);
      static_cast<QDialog&>(dialog).accept();
    });
  }

  void showFrame(int frame) {
    user_->press("Ctrl+7");
    user_->selection().setFrame(frame);
    user_->settle();
  }

 private slots:
  void initTestCase() {
    test::useHome(scratch_.path());
    user_.emplace();
    QVERIFY(!user_->window().workspaces().switches().at(static_cast<int>(Workspace::kControl))->isEnabled());
    user_->drop({test::smallFlight()});
    user_->settle();
  }

  void cleanupTestCase() { user_.reset(); }

  void aFrameIsLocatedBeforeAndAfterARun() {
    const nav::Geodetic truth = test::truePin(test::smallFlight(), 8, {250, 100}).place;
    for (const double most_m : {15.0, 3.0}) {
      showFrame(8);
      VERIFY_CONTAINS(user_->part<QTextBrowser>("At the cursor").toPlainText().toStdString(), "m above the ground");
      user_->clickPixel({250, 100});
      const app::GroundPoint point = user_->selection().groundPoint().value();
      QCOMPARE_LT(nav::offsetFrom(truth, point.place).norm(), std::min(most_m, 2 * point.ce90().value()));
      if (!user_->flight().has_results) user_->press("Ctrl+R");
      user_->settle();
    }
  }

  void anAreaIsMeasuredInAFrameWithItsClosingSide() {
    showFrame(8);
    user_->press("Ctrl+M");
    std::vector<nav::Geodetic> corners;
    for (const Vector2d& pixel : {Vector2d(100, 80), Vector2d(300, 80), Vector2d(300, 220)}) {
      user_->clickPixel(pixel);
      corners.push_back(test::truePin(test::smallFlight(), 8, pixel).place);
    }
    const Sketch& sketch = user_->part<VideoView>().sketch();
    QCOMPARE_LT(std::abs(sketch.perimeter() - sketch.length() - nav::offsetFrom(corners[0], corners[2]).norm()), 2.0);
    QCOMPARE(sketch.description().count("±"), 3);
    user_->press("Ctrl+P");
  }

  void aMarkInTwoFramesIsTriangulatedAndUndone() {
    showFrame(8);
    user_->markPixel({200, 100}, "Mast");
    QCOMPARE(user_->document().marks().at(0).mark.name, "Mast");
    QVERIFY(!user_->document().marks()[0].is_triangulated && !user_->document().isStale());
    const nav::Geodetic truth = test::truePin(test::smallFlight(), 8, {200, 100}).place;
    showFrame(10);
    user_->click("Mark again");
    user_->clickPixel(user_->selection()
                          .frame()
                          ->posed()
                          .project(user_->flight().solution().world.toWorld(user_->document().marks()[0].places[0]))
                          .value());
    user_->settle();
    QVERIFY(user_->document().marks()[0].is_triangulated);
    QCOMPARE_LT(nav::offsetFrom(truth, user_->document().marks()[0].places.at(0)).norm(), 3.0);
    for (int edit = 0; edit < 3; ++edit) user_->press("Ctrl+Z");
    user_->settle();
    QVERIFY(user_->document().marks().empty());
  }

  void ownLayersShowAndAPlaceIsTypedAndCopied() {
    const nav::Geodetic place = test::truePin(test::smallFlight(), 5, {200, 150}).place;
    app::writeFile(scratch_ / "site.geojson",
                   fmt::format(R"({{"type": "Point", "coordinates": [{}, {}]}})", place.lon_deg, place.lat_deg));
    user_->press("Ctrl+3");
    user_->drop({scratch_ / "site.geojson"});
    user_->settle();
    QCOMPARE_LT(nav::offsetFrom(user_->document().checkup().own_shapes.at(0).places.at(0), place).norm(), 0.01);
    QVERIFY(!user_->document().isStale());
    const QString mgrs = QString::fromStdString(nav::placeText(place, nav::Notation::kMgrs));
    user_->selection().setPlaceStyle({nav::Notation::kMgrs});
    answer(mgrs);
    user_->press("Ctrl+G");
    QCOMPARE_LT(
        nav::offsetFrom(placeAt(user_->flight().solution().world, user_->window().map().viewport().centre), place)
            .norm(),
        1.5);
    user_->press("Ctrl+Shift+C");
    QCOMPARE(QGuiApplication::clipboard()->text(), mgrs);
  }

  void aLineHasAProfileAndAnAreaTakesTheCursorsFrame() {
    user_->press("Ctrl+0");
    user_->selection().setFrame(5);
    std::vector<nav::Geodetic> corners;
    for (const Vector2d& pixel : {Vector2d(40, 40), Vector2d(360, 40), Vector2d(200, 260)})
      corners.push_back(test::truePin(test::smallFlight(), 5, pixel).place);
    for (const char* keys : {"Ctrl+M", "Ctrl+Shift+B"}) {
      user_->press(keys);
      for (const nav::Geodetic& corner : corners) user_->clickMap(corner);
      user_->press("Return");
      if (user_->selection().tool() == Tool::kMeasure)
        QCOMPARE_LT(std::abs(user_->window().map().profile().back().y() - corners.back().height_m), 2.0);
    }
    QCOMPARE(user_->document().options().mosaic.chosen.at(0).frame, 5);
    user_->press("Ctrl+Z");
  }

  void plotsHoldTheirPeaks() {
    user_->choose("Quantity", "Attitude");
    user_->choose("What to plot of it", "Value");
    user_->settle();
    const auto& grid = user_->part<PlotGrid>({}, &user_->part<PlotView>());
    for (const Vector2d& point : grid.plots().at(0).curves.back().points)
      QVERIFY(point.y() > grid.shownRange(0).first && point.y() < grid.shownRange(0).second);
  }

  void aFalseTiePointByHandIsRed() {
    user_->selection().setFrame(8, 9);
    addTiePoint(user_->document(), {{8, {60, 60}}, {9, {320, 90}}});
    user_->click("Matches");
    user_->click("Table of tie points");
    user_->settle();
    const auto& table = user_->part<QTreeWidget>("Tie points", &user_->part<MatchView>());
    QCOMPARE(table.topLevelItem(0)->text(2), "by hand, false");
    QCOMPARE_GT(table.topLevelItem(0)->text(1).toDouble(), 200.0);
    QCOMPARE_LT(table.topLevelItem(1)->text(1).toDouble(), 20.0);
    user_->press("Ctrl+Z");
  }

  void aKeptRunIsComparedAfterReopening() {
    user_->click("Compare");
    answer("As flown");
    user_->click("Keep this run…");
    user_->settle();
    user_->press("Ctrl+S");
    user_->window().open(user_->document().project().folder);
    user_->settle();
    QVERIFY(user_->window().statusBar()->currentMessage().isEmpty());
    user_->choose("Compare with", "As flown");
    user_->settle();
    const app::Comparison& comparison = user_->document().comparison().value().facts;
    QVERIFY(comparison.changes.empty() && comparison.shift_m.norm() < 0.1);
  }

  void helpOpensAndEscapeClosesIt() {
    for (const auto& [keys, name] : {std::pair("F1", "Keys and mouse"), std::pair("Shift+F1", "Manual")}) {
      user_->press(keys);
      auto& text = user_->part<QTextBrowser>(name);
      VERIFY_CONTAINS(text.toPlainText().toStdString(), "Video");
      const QPointer<QWidget> dialog = text.window();
      QTest::keyClick(&text, Qt::Key_Escape);
      QVERIFY(dialog == nullptr || !dialog->isVisible());
    }
  }
};

TRIPTYCH_TEST(DeskTest)

}  // namespace triptych::ui

#include "desk_test.moc"
