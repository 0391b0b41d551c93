// Works through the operator's and the analyst's jobs, and saves the window at each step:
//   triptych-pictures FOLDER WIDTH HEIGHT [FLIGHT]
// With no flight it takes the demos, as the manual does.

#include <QApplication>
#include <QLineEdit>
#include <QSpinBox>

#include "app/files/text_file.h"
#include "tests/support/basemaps.h"
#include "tests/support/desk_trials.h"
#include "tests/support/flights.h"
#include "tests/support/ground_marks.h"
#include "tests/ui/driver.h"
#include "ui/batch/batch_dialog.h"
#include "ui/control/hand_fix_view.h"
#include "ui/export/export_dialog.h"
#include "ui/import/import_dialog.h"
#include "ui/map/map_view.h"
#include "ui/matches/match_view.h"
#include "ui/style/style.h"
#include "ui/video/video_view.h"

namespace triptych::test {
namespace {

class Tour {
 public:
  Tour(fs::path folder, const QSize& size) : folder_(std::move(folder)), user_(size) {
    fs::create_directories(folder_);
  }

  void takeDemos() {
    user_.click("Lose GNSS");
    user_.settle();
    user_.click("Set up");
    save("set-up");
    review();
    user_.click("Start");
    user_.click("Mend a drifted flight");
    user_.settle();
    mend();
    study();
    user_.click("Start");
    save("start");
    video();
    compare();
    scan();
    fixes();
    control();
    handFix();
    importTables();
    batch();
    user_.click("Start");
    user_.click("Fly in a group");
    group();
  }

  void takeFlight(const fs::path& flight) {
    user_.drop({flight});
    save("set-up");
    user_.click("Run");
    user_.settle();
    if (user_.document().project().isGroup()) return group();
    if (user_.flight().recording->log.channels.contains("ATT.Roll")) return log({"ATT.Roll", "ATT.Pitch", "BARO.Alt"});
    if (user_.flight().hasVideo()) desk();
    review();
    mend();
  }

 private:
  void save(const std::string& name, QWidget* view = nullptr) {
    user_.settle();
    saveAtOnce(name, view);
  }

  void saveAtOnce(const std::string& name, QWidget* view = nullptr) {
    const fs::path file = folder_ / (name + ".png");
    if (!(view != nullptr ? view : &user_.window())->grab().save(ui::toQt(file)))
      throw std::runtime_error("Cannot write " + file.string());
  }

  void review() {
    user_.click("Review");
    save("review");
    ui::MapView& map = user_.window().map();
    const app::FrameResult* frame = user_.selection().frame();
    if (frame != nullptr && !frame->footprint.empty()) {
      const Vector3d point = (3 * frame->footprint[0] + frame->footprint[8]) / 4;
      Driver::scroll(map, map.viewport().screenFromPlan().map(ui::planPoint(user_.flight().solution().world, point)),
                     4);
      user_.clickMap(user_.flight().solution().world.toGeodetic(point));
    }
    user_.click("Measure");
    for (const QPointF& share : {QPointF(0.45, 0.3), QPointF(0.7, 0.35), QPointF(0.65, 0.7)})
      QTest::mouseClick(&map, Qt::LeftButton, {}, QPointF(share.x() * map.width(), share.y() * map.height()).toPoint());
    user_.press("Return");
    for (const char* button : {"Updates", "3D", "Follow", "Epipolar lines"}) user_.click(button);
    save("inspect");
    user_.press("Ctrl+Shift+D");
    for (const char* button : {"Pick", "Fit", "Follow", "Tie points", "Layers", "Match matrix", "Plots"})
      user_.click(button);
    user_.choose("Quantity", "Innovations");
    save("dark");
    user_.press("Ctrl+Shift+D");
    user_.choose("Quantity", "Position");
  }

  void mend() {
    user_.click("Triplets");
    user_.clickTimeline(user_.flight().end_t);
    save("triplets");
    if (user_.selection().triplet() && user_.selection().triplet()->correction_ned) {
      user_.click("Apply the triplet");
      save("applied");
    }
    user_.press("Ctrl+E");
    auto& dialog = user_.part<ui::ExportDialog>();
    user_.type(user_.part<QLineEdit>("--out", &dialog), "exports/mosaic.tif");
    save("export", &dialog);
    user_.click("Cancel", &dialog);
  }

  void saveInBothPalettes(const std::string& name) {
    save(name);
    user_.press("Ctrl+Shift+D");
    save(name + "-dark");
    user_.press("Ctrl+Shift+D");
  }

  void video() {
    user_.click("Work in a video");
    user_.settle();
    desk();
  }

  void desk() {
    user_.click("Video");
    user_.press("Alt+Right");
    user_.settle();
    const Vector2d centre = user_.part<ui::VideoView>().frame().view.value().camera.centre();
    user_.markPixel(0.7 * centre, "Barn");
    user_.press("Ctrl+K");
    for (const Vector2d& share : {Vector2d(1.2, 0.4), Vector2d(1.6, 0.5), Vector2d(1.55, 0.9), Vector2d(1.2, 0.4)})
      user_.clickPixel(share.cwiseProduct(centre));
    saveInBothPalettes("marks");
    user_.clickPixel({0.6 * centre.x(), 1.4 * centre.y()});
    user_.click("Cursor");
    user_.press("Ctrl+M");
    for (const Vector2d& share : {Vector2d(1.2, 1.2), Vector2d(1.6, 1.5)}) user_.clickPixel(share.cwiseProduct(centre));
    user_.press("Return");
    save("video");
    user_.press("Ctrl+P");
    user_.press("Ctrl+S");
  }

  void log(const QStringList& channels) {
    user_.click("Log");
    user_.settle();
    for (const QString& channel : channels) user_.plotChannel(channel);
    user_.type(user_.part<QLineEdit>("Search the channels"), "att");
    user_.clickTimeline(std::lerp(user_.flight().start_t, user_.flight().end_t, 0.9));
    saveInBothPalettes("log");
  }

  void compare() {
    const Scratch scratch;
    runChangedFlights(scratch.path(), 1);
    user_.window().open(scratch / "first");
    user_.settle();
    for (const char* button : {"3D", "Compare", "Layers", "3σ ellipses", "Footprints"}) user_.click(button);
    user_.window().session().compare(scratch / "second");
    user_.settle();

    saveInBothPalettes("compare");
    for (const char* button : {"3σ ellipses", "Footprints", "Flight", "Matches", "Table of tie points"})
      user_.click(button);
    save("tie-points");
    user_.click("Table of tie points");
  }

  void scan() {
    user_.drop({simulated("scan", replaced(scanScenario(), "seconds: 12", "seconds: 30"))});
    user_.settle();
    user_.click("Run");
    user_.waitFor([&] { return user_.document().live() && user_.document().live()->frame > 90; });
    saveAtOnce("scan-live");
    user_.settle();
    user_.click("Review");
    user_.click("Scan");
    user_.choose("Quantity", "Gimbal angles");
    user_.clickTimeline(10);
    save("scan");
  }

  void fixes() {
    user_.drop({hillyFlight()});
    user_.settle();
    user_.click("Set up");
    user_.click("Settings");
    user_.click("GNSS");
    user_.click("Run");
    user_.settle();
    for (const char* button :
         {"Review", "3D", "Fix", "Layers", "Where terrain can fix", "The fix's residuals", "Updates"})
      user_.click(button);
    user_.choose("Updates to list", "Fixes");
    const auto& tried = user_.flight().fixes;
    user_.clickTimeline((*std::ranges::find(tried, true, &nav::UpdateRecord::accepted))->t);
    save("fixes");
    for (const char* layer : {"Where terrain can fix", "The fix's residuals"}) user_.click(layer);
  }

  void control() {
    const fs::path flight = copyOfSmallFlight(folder_ / "marked");
    std::vector<app::SurveyedPoint> points = surveyOf(flight);
    points[0].marks.begin()->second.x() += 12;
    points[2].name = "CHK-2";
    points[7].marks.clear();
    app::writeFile(flight / "gcp_list.txt",
                   gcpText(points, [](int frame) { return QString::asprintf("%05d.jpg", frame).toStdString(); }));
    for (const fs::path& dropped : {flight, flight / "gcp_list.txt"}) {
      user_.drop({dropped});
      user_.settle();
    }
    for (const char* button : {"Settings", "Add its layers", "Run"}) user_.click(button);
    user_.settle();
    user_.click("Control");
    save("control");
    user_.click("Overlap");
    save("overlap");
    user_.click("Overlap");
    fs::remove_all(flight);
  }

  void handFix() {
    const fs::path flight = copyOfSmallFlight(folder_ / "adrift");
    user_.drop({flight});
    user_.settle();
    user_.document().edit("Set up", [&](app::Project& project) {
      project.settings = {
          .aid = "sequential", .position_sigma_m = 50, .start = "-33.9004,18.6003", .basemap = {flight / "ground.tif"}};
    });
    for (const char* button : {"Run", "Control", "Fix by hand"}) {
      user_.click(button);
      user_.settle();
    }
    user_.selection().setFrame(10);
    user_.settle();
    auto& view = user_.part<ui::HandFixView>();
    const nav::MapPin pin = truePin(flight, 10, {230, 120});
    view.frameLoupe().marked(pin.frame, pin.pixel);
    view.mapLoupe().picked(pin.place);
    save("hand-fix");
    fs::remove_all(flight);
  }

  void importTables() {
    user_.window().importTables({smallFlight() / "imu.csv", smallFlight() / "gnss.csv"});
    auto& dialog = user_.part<ui::ImportDialog>();
    for (QLineEdit* field : dialog.findChildren<QLineEdit*>()) {
      const QSignalBlocker quiet(field);  // The picture shows no folder of the machine that made it.
      if (field->text().startsWith('/')) field->setText(field->text().section('/', -1));
    }
    save("import", &dialog);
    dialog.reject();
  }

  void batch() {
    const Scratch scratch;
    app::writeFile(scratch / "list.txt", smallFlight().string() + " --no-mosaic\nabsent\n");
    user_.window().showBatch();
    auto& dialog = user_.part<ui::BatchDialog>();
    user_.type(user_.part<QLineEdit>("Batch list"), ui::toQt(scratch / "list.txt"));
    user_.type(user_.part<QLineEdit>("Batch results"), ui::toQt(scratch / "results"));
    user_.click("Run what is left", &dialog);
    save("batch", &dialog);
    dialog.reject();
  }

  void group() {
    user_.settle();
    user_.choose("Vehicle", "follower");
    for (const char* button : {"Review", "3D", "Graph"}) user_.click(button);
    user_.clickTimeline(0.7 * user_.flight().end_t);
    save("group");
    user_.click("Triplets");
    save("group-triplets");
  }

  void study() {
    user_.click("Studies");
    user_.type(user_.part<QSpinBox>("Runs"), "20");
    user_.click("Run the study");
    save("study");
    user_.choose("Study plots", "All states: default");
    save("study-states");
  }

  fs::path folder_;
  Driver user_;
};

}  // namespace
}  // namespace triptych::test

int main(int argc, char** argv) {
  using namespace triptych;
  const test::DrivenApplication application(argc, argv);
  const QStringList arguments = QApplication::arguments();
  test::Tour tour(ui::toPath(arguments.value(1)), {arguments.value(2).toInt(), arguments.value(3).toInt()});
  arguments.size() > 4 ? tour.takeFlight(std::filesystem::absolute(ui::toPath(arguments[4]))) : tour.takeDemos();
}
