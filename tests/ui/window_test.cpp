#include <QDropEvent>
#include <QMimeData>
#include <QSignalSpy>

#include "tests/support/flights.h"
#include "ui/map/map_view.h"
#include "ui/matches/match_view.h"
#include "ui/panels/settings_panel.h"
#include "ui/panels/updates_table.h"
#include "ui/plots/plot_view.h"
#include "ui/scene/scene_view.h"
#include "ui/style/style.h"
#include "ui/window/job_banner.h"
#include "ui/window/main_window.h"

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

/// One window, taken through a user's steps in order.
class WindowTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  MainWindow window_;
  Document& document_ = window_.document();

  template <typename Part>
  Part& part(const QString& name = {}) {
    for (QWidget* widget : window_.findChildren<QWidget*>(name)) {
      if (auto* found = dynamic_cast<Part*>(widget)) return *found;
    }
    throw std::logic_error("The window has no such part");
  }

  bool settles() {
    return QTest::qWaitFor([&] { return window_.isIdle(); }, 120'000);
  }

  void drop(const std::filesystem::path& path) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(toQt(path))});
    QDragEnterEvent enter({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent release({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QCoreApplication::sendEvent(&window_, &enter);
    QCoreApplication::sendEvent(&window_, &release);
  }

 private slots:
  void initTestCase() {
    qputenv("HOME", scratch_.path().c_str());
    qunsetenv("XDG_CONFIG_HOME");
    window_.show();
    QVERIFY(QTest::qWaitForWindowExposed(&window_));
  }

  void aBadDropSaysWhy() {
    drop(scratch_.path());
    QVERIFY(settles());
    VERIFY_CONTAINS(part<JobBanner>().message().toStdString(), "no recording");
    QVERIFY(!document_.isOpen());
  }

  void aDroppedFlightOpens() {
    drop(test::copyOfSmallFlight(scratch_ / "flight"));
    QVERIFY(settles());
    QCOMPARE(document_.flight().solution().frames.size(), 18U);
    QCOMPARE(part<MatchView>().picture().frames.size(), 1U);
    QCOMPARE_LT(greenShare(part<MapView>()), 0.01);
  }

  void aBadSettingIsCaughtAtItsField() {
    auto& field = part<QLineEdit>("--gsd");
    QTest::keyClicks(&field, "0");
    QVERIFY(!part<SettingsPanel>().isValid());
    window_.run();
    QVERIFY(!window_.worker().isBusy());
    QTest::keyClicks(&field, ".7");
    QVERIFY(part<SettingsPanel>().isValid());
  }

  void aRunCanBeCancelled() {
    QSignalSpy progressed(&window_.worker(), &Worker::progressed);
    window_.run();
    QVERIFY(progressed.wait());
    QTest::mouseClick(part<JobBanner>().findChild<QPushButton*>(), Qt::LeftButton);
    QVERIFY(settles());
    VERIFY_CONTAINS(part<JobBanner>().message().toStdString(), "Cancelled");
    QVERIFY(!app::hasResults(document_.flight().project.folder));
  }

  void aRunFillsEveryView() {
    part<QCheckBox>("gnss").setChecked(false);
    window_.run();
    QVERIFY(settles());
    QCOMPARE(document_.flight().results.aids, "sequential,loop");
    QCOMPARE(document_.flight().results.mosaic->gsd_m, 0.7);
    QCOMPARE_GT(greenShare(part<MapView>()), 0.05);
    QCOMPARE_GT(greenShare(part<SceneView>()), 0.03);
    QCOMPARE_GT(mosaic::countInliers(part<MatchView>().picture().matches), 50);
    QCOMPARE(part<UpdatesTable>().model()->rowCount(), 18);
  }

  void oneCursorMovesEveryView() {
    const std::array<QWidget*, 4> views{&part<MapView>(), &part<SceneView>(), &part<MatchView>(), &part<PlotView>()};
    std::vector<QImage> before;
    for (QWidget* view : views) before.push_back(view->grab().toImage());
    const nav::TrajectoryPoint& point = *document_.flight().pointAt(25);
    const QPointF plan = planPoint(document_.flight().solution().world, point.position);
    QTest::mouseClick(views[0], Qt::LeftButton, {}, part<MapView>().viewport().screenFromPlan().map(plan).toPoint());
    QVERIFY(settles());
    QCOMPARE_LT(std::abs(document_.time() - 25), 0.3);
    QCOMPARE(part<UpdatesTable>().currentIndex().row(), 15);
    QVERIFY(part<MatchView>().picture().frames[0].caption.startsWith("15: "));
    for (std::size_t i = 0; i < views.size(); ++i) QVERIFY(views[i]->grab().toImage() != before[i]);

    part<UpdatesTable>().selectRow(3);
    QCOMPARE(document_.frameNumber(), 3);
    part<QSlider>().setValue(part<QSlider>().maximum());
    QCOMPARE(document_.time(), 30.0);
  }

  void aFailedRunKeepsTheResultsInView() {
    test::replaceLine(scratch_ / "flight/gnss.csv", 5, "3,south");
    window_.run();
    QVERIFY(settles());
    VERIFY_CONTAINS(part<JobBanner>().message().toStdString(), "gnss.csv, line 5");
    QVERIFY(document_.flight().has_results);
  }

  void aProjectOpensEvenWithoutItsFlight() {
    const std::filesystem::path project = document_.flight().project.folder / app::kProjectFile;
    std::filesystem::remove_all(scratch_ / "flight");
    drop(project);
    QVERIFY(settles());
    VERIFY_CONTAINS(test::joined(document_.flight().findings.warnings), "no such file or folder");
    QCOMPARE_GT(greenShare(part<MapView>()), 0.05);
    QCOMPARE(part<QLineEdit>("--gsd").text(), "0.7");
  }
};

TRIPTYCH_TEST(WindowTest)

}  // namespace triptych::ui

#include "window_test.moc"
