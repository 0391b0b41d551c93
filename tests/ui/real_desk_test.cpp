#include <QLineEdit>
#include <QTreeWidget>

#include "app/files/text_file.h"
#include "nav/geometry/rotation.h"
#include "nav/maps/terrain_map.h"
#include "terrain/vector/vector_layer.h"
#include "tests/ui/driver.h"
#include "ui/map/map_view.h"
#include "ui/map/own_overlay.h"
#include "ui/plots/flight_plots.h"
#include "ui/style/style.h"
#include "ui/video/video_view.h"

namespace triptych::ui {

class RealDeskTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  static std::filesystem::path dataFile(const char* name) {
    return std::filesystem::path(std::getenv("TRIPTYCH_TEST_DATA")) / "data" / name;
  }

  void exportAs(test::Driver& user, const QString& format, const char* file) {
    user.press("Ctrl+E");
    QWidget* dialog = QApplication::activeModalWidget();
    user.choose("--format", format, dialog);
    user.type(user.part<QLineEdit>("--out", dialog), toQt(scratch_ / file));
    user.click("Export", dialog);
    user.settle();
  }

  void markABuilding(nav::Geodetic& place) {
    test::Driver user;
    user.window().open(dataFile("gimbal-video/sample-stream.ts"), Session::Then::kShow, scratch_ / "project");
    user.settle();
    user.press("Ctrl+7");
    user.settle();
    const auto& video = user.part<VideoView>();
    const double before = video.picture().moment.t;
    user.press("Right");
    user.settle();
    QVERIFY(video.picture().moment.t > before && video.picture().moment.t < before + 0.11);
    user.markPixel(video.frame().view.value().camera.centre() + Vector2d(40, 30), "Barn <1>");
    const nav::Geodetic rough = user.document().marks().at(0).places.at(0);
    user.press("Ctrl+R");
    user.settle();
    place = user.document().marks().at(0).places.at(0);
    QCOMPARE_LT(nav::offsetFrom(rough, place).norm(), 200.0);
    QVERIFY(user.window().map().isVisible());
    user.selection().setMark(-1);
    user.selection().placeWanted(place);
    user.clickMap(place);
    QCOMPARE(user.selection().mark(), 0);
    // The camera looks well to one side of the nose.
    const auto azimuths = gimbalPlots(user.flight()).at(0).curves.at(0).points;
    QCOMPARE_GT(std::abs(azimuths.at(0).y()), 10.0);
    QCOMPARE_LT(
        nav::rotationFromRpy({0, 0, aircraftAtCursor(user.flight(), user.selection())->attitude.z()})
            .angularDistance(nav::rotationFromRpy(
                {0, 0, nav::rpyFromRotation(user.flight().recording->frames[0].telemetry.ned_from_body.value()).z()})),
        radians(30));
    user.press("Ctrl+S");
  }

 private slots:
  void initTestCase() {
    test::needSharedData();
    test::useHome(scratch_.path());
  }

  void aMarkInAVideoIsSavedReopenedAndExported() {
    nav::Geodetic place;
    markABuilding(place);
    test::Driver user;
    user.window().open(scratch_ / "project");
    user.settle();
    QVERIFY(!user.document().isStale());
    for (const char* file : {"marks.geojson", "marks.kml", "marks.gpkg"}) {
      exportAs(user, "marks", file);
      const terrain::VectorShape shape = terrain::readVectorFile(scratch_ / file).at(0);
      QCOMPARE(shape.name, "Barn <1>");
      QCOMPARE_LT(nav::offsetFrom(shape.places.at(0), place).norm(), 0.5);
    }
    exportAs(user, "report", "report.html");
    const std::string page = app::readText(scratch_ / "report.html");
    VERIFY_CONTAINS(page.substr(page.find("<h3>Barn &#60;1&#62;")), "data:image/png;base64");
  }

  void aCrashIsReadInTheLog() {
    test::Driver user;
    user.window().open(dataFile("logs/log171.bin"), Session::Then::kRun, scratch_ / "log");
    user.settle();
    user.press("Ctrl+8");
    user.settle();
    const double crash_s = user.flight().solution().best.back().t - user.flight().start_t + 0.5;
    auto& events = user.part<QTreeWidget>("Events");
    QCOMPARE(events.findItems("error", Qt::MatchExactly, 1).size(), 2);
    const QList<QTreeWidgetItem*> modes = events.findItems("mode", Qt::MatchExactly, 1);
    const auto change = std::ranges::find_if(
        modes, [&](const QTreeWidgetItem* item) { return std::abs(crash_s - item->text(0).toDouble() - 22) < 1.5; });
    QVERIFY(change != modes.end());
    events.setCurrentItem(*change);
    QCOMPARE_LT(std::abs(user.selection().time() - user.flight().start_t - crash_s + 22), 1.5);
    user.plotChannel("ATT.Roll");
    const auto& grid = user.part<PlotGrid>({}, &user.window().page());
    const std::vector<Vector2d>& roll = grid.plots().at(0).curves.at(0).points;
    QCOMPARE_GT(roll.back().x(), crash_s + 2);
    const auto [least, most] = std::ranges::minmax(roll, {}, [](const Vector2d& point) { return point.y(); });
    QVERIFY(grid.shownRange(0).first < least.y() && grid.shownRange(0).second > most.y());
  }
};

TRIPTYCH_TEST(RealDeskTest)

}  // namespace triptych::ui

#include "real_desk_test.moc"
