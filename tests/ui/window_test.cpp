#include <QApplication>
#include <QCheckBox>
#include <QDockWidget>
#include <QHeaderView>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QSlider>
#include <QTableView>

#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/map/map_view.h"
#include "ui/matches/match_matrix.h"
#include "ui/matches/match_view.h"
#include "ui/panels/facts_panel.h"
#include "ui/panels/filmstrip.h"
#include "ui/panels/settings_panel.h"
#include "ui/panels/timeline.h"
#include "ui/plots/plot_grid.h"
#include "ui/plots/plot_view.h"
#include "ui/scene/scene_view.h"

namespace triptych::ui {
namespace {

/// The share of a widget's pixels that are the green of fields.
double greenShare(QWidget& widget) {
  const QImage image = widget.grab().toImage();
  int green = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const QColor colour = image.pixelColor(x, y);
      if (colour.green() > colour.red() + 8 && colour.red() > colour.blue() + 8) ++green;
    }
  }
  return 1.0 * green / (image.width() * image.height());
}

}  // namespace

/// One window, taken through an operator's steps in order.
class WindowTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  std::unique_ptr<test::Driver> user_;

  const app::Solution& solution() { return user_->flight().solution(); }
  FrameCanvas& frames() { return user_->part<MatchView>().canvas(); }
  void run() {
    user_->press("Ctrl+R");
    user_->settle();
  }
  std::string typed(const char* option, const QString& text) {
    user_->type(user_->part<QLineEdit>(option), text);
    user_->settle();
    return user_->part<SettingsPanel>().faultAt(option).toStdString();
  }

 private slots:
  void initTestCase() {
    test::useHome(scratch_.path());
    user_ = std::make_unique<test::Driver>();
  }
  void cleanupTestCase() { user_.reset(); }

  void aBadDropSaysWhy() {
    std::filesystem::create_directory(scratch_ / "empty");
    user_->drop({scratch_ / "empty"});
    user_->settle();
    VERIFY_CONTAINS(user_->banner(), "no recording");
    QVERIFY(!user_->document().isOpen());
  }

  void aDroppedTableOpensItsFlight() {
    user_->drop({test::copyOfSmallFlight(scratch_ / "flight") / "imu.csv"});
    user_->settle();
    QCOMPARE(user_->window().workspaces().current(), Workspace::kSetUp);
    VERIFY_CONTAINS(user_->part<FactsPanel>().toPlainText().toStdString(), "400 by 300, focal length 360 px");
    QVERIFY(user_->part<FactsPanel>().document()->toRawText().contains(u"length 360\u00a0px"));
    QCOMPARE_GT(greenShare(user_->part<Filmstrip>()), 0.1);
    QCOMPARE_GT(greenShare(user_->window().map()), 0.05);  // The mosaic from telemetry.
  }

  void settingsAreCheckedAsTheyAreTyped() {
    VERIFY_CONTAINS(typed("--gsd", "0"), "Pixel size: it cannot be 0");
    run();
    QVERIFY(!user_->flight().has_results);
    QCOMPARE(typed("--gsd", "0,7"), "");
    VERIFY_CONTAINS(typed("--dtm", toQt(scratch_ / "none.tif")), "no such file");
    QCOMPARE(typed("--dtm", ""), "");
    VERIFY_CONTAINS(typed("--deny-gnss", "50:60"), "outside the flight");
    QCOMPARE(typed("--deny-gnss", "10:20"), "");
    QCOMPARE(user_->part<Timeline>().outages().at(0).to, 20.0);
    user_->press("Ctrl+Z");
    QCOMPARE(user_->part<QLineEdit>("--deny-gnss").text(), "");
    QCOMPARE(user_->document().project().settings.gsd_m, 0.7);
  }

  void aRunFillsEveryView() {
    user_->click("GNSS");
    user_->click("Terrain");
    run();
    QCOMPARE(user_->window().workspaces().current(), Workspace::kReview);
    QCOMPARE(user_->flight().results.aids, "sequential,loop");
    QCOMPARE(user_->flight().results.mosaic->gsd_m, 0.7);
    QCOMPARE_GT(greenShare(user_->window().map()), 0.05);
    QCOMPARE_GT(greenShare(user_->part<SceneView>()), 0.02);
    QCOMPARE_GT(frames().picture().links(0, 1).size(), 50U);
    QCOMPARE(user_->part<QTableView>().model()->rowCount(), 18);
  }

  void everyStateIsPlotted() {
    const auto& plots = user_->part<PlotGrid>({}, &user_->part<PlotView>()).plots();
    for (const char* mode : {"Uncertainty", "Value"}) {
      user_->choose("What to plot of it", mode);
      for (const char* state : {"Position", "Velocity", "Attitude", "Gyro", "Accelerometer"}) {
        user_->choose("Quantity", state);
        user_->settle();
        QCOMPARE(plots.at(2).curves.at(0).points.size(), solution().best.size());
      }
    }
    user_->choose("Quantity", "Innovations");
    user_->settle();
    QCOMPARE(plots.at(0).curves.at(1).points.size(), 17U);
  }

  void oneCursorMovesEveryView() {
    const std::array<QWidget*, 5> views{&user_->window().map(), &user_->part<SceneView>(), &frames(),
                                        &user_->part<PlotView>(), &user_->part<Timeline>()};
    std::vector<QImage> before;
    for (QWidget* view : views) before.push_back(view->grab().toImage());
    user_->clickMap(user_->flight().pointAt(25)->position);
    user_->settle();
    QCOMPARE_LT(std::abs(user_->selection().time() - 25), 0.3);
    QCOMPARE(frames().picture().frames[0].number, 15);
    for (std::size_t i = 0; i < views.size(); ++i) QVERIFY(views[i]->grab().toImage() != before[i]);
    user_->click("Updates");
    user_->settle();
    QCOMPARE(user_->part<QTableView>().currentIndex().row(), 15);

    auto& scene = user_->part<SceneView>();
    QTest::mouseClick(&scene, Qt::LeftButton, {}, scene.placeOf(3)->toPoint());
    QCOMPARE(user_->selection().frameNumber(), 3);
    user_->click("Match matrix");
    QTest::mouseClick(&user_->part<MatchMatrix>(), Qt::LeftButton, {},
                      user_->part<MatchMatrix>().placeOf(9, 7).toPoint());
    user_->settle();
    QCOMPARE(frames().picture().frames.at(1).number, 7);
    user_->press("Ctrl+Space");
    user_->waitFor([&] { return user_->selection().frameNumber() > 9; });
    user_->press("Ctrl+Space");
  }

  void framesZoomTogetherAndEpipolarLinesFit() {
    user_->clickTimeline(10);
    user_->settle();
    const FrameLayout& layout = frames().frameLayout();
    const MatchPicture& picture = frames().picture();
    const auto links = picture.links(0, 1);
    const auto [from, to] = std::ranges::min(
        links, {}, [](const auto& link) { return (link.first + link.second - Vector2d(400, 300)).norm(); });
    test::Driver::scroll(frames(), layout.toScreen(0, from), 6);
    QCOMPARE_GT(layout.zoom(), 5.0);
    QCOMPARE_LT(
        QLineF(layout.toScreen(0, from) - layout.cellOf(0).center(), layout.toScreen(1, to) - layout.cellOf(1).center())
            .length(),
        12.0);
    const std::vector<Vector2d> curve = epipolarCurve(picture.frames[0], from, picture.frames[1]);
    const auto near =
        std::ranges::min_element(curve, {}, [seen = to](const Vector2d& point) { return (point - seen).norm(); });
    QCOMPARE_LT((Eigen::ParametrizedLine<double, 2>::Through(near[0], near[1]).distance(to)), 1.5);
  }

  void aClickOnTheGroundListsItsFrames() {
    const app::FrameResult& frame = solution().frames[8];
    user_->clickMap(solution().world.toGeodetic((3 * frame.footprint[0] + frame.footprint[8]) / 4));
    user_->settle();
    const auto& sightings = user_->selection().groundPoint().value().sightings;
    QCOMPARE(std::ranges::count(sightings, 8, &app::GroundPoint::Sighting::frame), 1);
    QCOMPARE(user_->part<QListWidget>("Frames that saw it").count(), std::ssize(sightings));
    VERIFY_CONTAINS(user_->part<FactsText>("The ground point").toPlainText().toStdString(), "One sigma");
  }

  void theMapMeasuresAndBounds() {
    const auto outline = [&](const char* tool) {
      user_->click(tool);
      for (const Vector2d& corner : {Vector2d(100, 50), Vector2d(300, 50), Vector2d(300, 200), Vector2d(100, 200)})
        user_->clickMap(solution().world.fromPlan(corner));
      user_->press("Return");
    };
    outline("Measure");
    QCOMPARE_LT(std::abs(user_->window().map().sketch().length() - 550), 8.0);
    QCOMPARE_LT(std::abs(user_->window().map().sketch().area().value() - 30000), 700.0);
    outline("Boundary");
    user_->click("Apply");
    user_->settle();
    QCOMPARE_LT(std::abs(user_->flight().results.mosaic->height * 0.7 - 200), 12.0);
    user_->press("Ctrl+Z");
    user_->settle();
    QCOMPARE_GT(user_->flight().results.mosaic->height * 0.7, 400.0);
  }

  void layersFadeAndABasemapShows() {
    user_->click("Layers");
    user_->settle();
    user_->click("Mosaic");
    QCOMPARE_LT(greenShare(user_->window().map()), 0.01);
    user_->drop({scratch_ / "flight/ground.tif"});
    user_->settle();
    QCOMPARE_GT(greenShare(user_->window().map()), 0.1);
    for (QSlider* slider : user_->window().findChildren<QSlider*>()) {
      if (slider->accessibleName() == "Opacity of Basemap") QTest::keyClick(slider, Qt::Key_Home);
    }
    QCOMPARE_LT(greenShare(user_->window().map()), 0.01);
    user_->click("Mosaic");
  }

  void theLegendCanBeTakenOffTheMap() {
    const auto corner = [&] { return user_->window().map().grab({0, 0, 100, 100}).toImage(); };
    user_->settle();
    const QImage with_legend = corner();
    user_->click("Legend");
    QVERIFY(corner() != with_legend);
    user_->click("Legend");
    QVERIFY(corner() == with_legend);
  }

  void emptyColumnsOfUpdatesAreHidden() {
    user_->click("Updates");
    const QHeaderView& header = *user_->part<QTableView>().horizontalHeader();
    user_->choose("Updates to list", "Links");
    QCOMPARE(header.hiddenSectionCount(), 2);
    user_->choose("Updates to list", "All updates");
    QCOMPARE(header.hiddenSectionCount(), 0);
  }

  void updatesAndFramesSwitchOff() {
    user_->click("Updates");
    auto& table = user_->part<QTableView>();
    table.setCurrentIndex(table.model()->index(5, 0));
    QTest::keyClick(&table, Qt::Key_Space);
    user_->press("Ctrl+2");
    user_->clickTimeline(solution().frames[12].t);
    user_->settle();
    QTest::mouseClick(&user_->part<Filmstrip>(), Qt::LeftButton, {}, user_->part<Filmstrip>().switchOf(12).center());
    run();
    VERIFY_CONTAINS(table.model()->index(5, 2).data().toString().toStdString(), "rejected: it was switched off");
    QCOMPARE(solution().frames[12].status, app::FrameStatus::kRejected);
  }

  void aViewSavesAsAnImageInEitherPalette() {
    user_->click("Plots");
    for (const bool is_dark : {true, false}) {
      user_->press("Ctrl+Shift+D");
      user_->press("Alt+F");
      user_->waitFor([] { return QApplication::activePopupWidget() != nullptr; });
      QTest::keyClick(QApplication::activePopupWidget(), Qt::Key_V);
      auto* views = qobject_cast<QMenu*>(QApplication::activePopupWidget());
      const std::filesystem::path file = scratch_ / (is_dark ? "dark.png" : "light.png");
      user_->answerWithFile(file);
      for (QAction* action : views->actions()) {
        if (action->text() == "Plots…")
          QTest::mouseClick(views, Qt::LeftButton, {}, views->actionGeometry(action).center());
      }
      QCOMPARE(QImage(toQt(file))
                       .scaled(1, 1, Qt::IgnoreAspectRatio, Qt::SmoothTransformation)
                       .pixelColor(0, 0)
                       .lightness() < 128,
               is_dark);
    }
  }

  void aFailedRunKeepsTheResultsInView() {
    test::replaceLine(scratch_ / "flight/gnss.csv", 5, "3,south");
    run();
    VERIFY_CONTAINS(user_->banner(), "gnss.csv, line 5");
    QCOMPARE_GT(greenShare(user_->window().map()), 0.05);
  }
};

TRIPTYCH_TEST(WindowTest)

}  // namespace triptych::ui

#include "window_test.moc"
