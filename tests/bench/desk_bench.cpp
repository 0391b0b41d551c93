// The figures of the operator's desk: triptych-desk-bench clicks | changes | speed | mark FLIGHT TRIPLET.

#include <QApplication>
#include <QElapsedTimer>

#include <opencv2/imgproc.hpp>

#include "app/geolocation/placed_marks.h"
#include "app/review/located_flight.h"
#include "app/video/video_writer.h"
#include "nav/geometry/statistics.h"
#include "nav/maps/terrain_map.h"
#include "nav/simulation/sensors.h"
#include "tests/support/basemaps.h"
#include "tests/support/desk_trials.h"
#include "tests/ui/driver.h"
#include "ui/document/analyst_edits.h"
#include "ui/plots/plot_grid.h"
#include "ui/style/style.h"
#include "ui/video/video_view.h"

namespace triptych::test {
namespace {

constexpr int kSeeds = 10;

void benchClicks() {
  ClickScore score;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const Scratch scratch;
    score.add(runRenderedVideo(scratch.path(), seed, 14), scratch / "project");
  }
  fmt::print("Within CE90: {} of {} in keyframes, {} of {} between them; {:.2f} m off at the median\n",
             score.within_ce90[0], score.clicks[0], score.within_ce90[1], score.clicks[1], nav::median(score.errors_m));
}

void benchChanges() {
  for (int seed = 1; seed <= kSeeds / 2; ++seed) {
    const Scratch scratch;
    const ChangeScore score = scoreChanges(scratch.path(), runChangedFlights(scratch.path(), seed));
    fmt::print("Found {} of 10, with {} false\n", score.found, score.false_ones);
  }
}

void benchMark(const fs::path& flight, const std::string& triplet) {
  const Scratch scratch;
  const int frame = app::parseTriplet(triplet, "TRIPLET")[2] - 3;
  const Vector2d pixel(200, 150);
  for (const bool is_mended : {false, true}) {
    std::vector<std::string> arguments{"run", flight, "--out", scratch / "project", "--aid", "none", "--no-mosaic"};
    if (is_mended) arguments.insert(arguments.end(), {"--triplet", triplet});
    triptych(arguments);
    const app::LocatedFlight located(app::loadProject(scratch / "project"));
    const app::Annotation mark{.sightings = {{.file = located.recording.frames[frame].name, .pixels = {pixel}}}};
    const app::PlacedMark placed = app::placeMarks(located.locator, {mark}).at(0);
    fmt::print("{}: {:.1f} m off, CE90 {:.1f} m\n", is_mended ? "Mended" : "Drifted",
               nav::offsetFrom(truePin(flight, frame, pixel).place, placed.places.at(0)).norm(),
               placed.first.ce90().value());
  }
}

/// The rendered video, enlarged to 1920 by 1080 and at three times its rate.
fs::path enlargedVideo(const fs::path& folder) {
  constexpr int kRepeats = 3;
  runRenderedVideo(folder, 1, 14);
  const app::LocatedFlight located(app::loadProject(folder / "project"));
  fs::create_directory(folder / "large");
  fs::copy(folder / "video" / "flight.SRT", folder / "large");
  app::VideoWriter writer(folder / "large" / "flight.mp4", {1920, 1080}, 0.1 / kRepeats);
  cv::RNG random(1);
  for (int count = 0; const app::Frame& frame : located.recording.video.value().frames) {
    cv::Mat picture;
    cv::resize(located.locator.pictureAt({frame.t}), picture, {1920, 1080}, 0, 0, cv::INTER_CUBIC);
    for (int i = 0; i < kRepeats; ++i) {
      cv::Mat grain(picture.size(), picture.type());
      random.fill(grain, cv::RNG::UNIFORM, 0, 8);  // Or the decoder would have little to do.
      writer.add(count++ * 0.1 / kRepeats, picture + grain);
    }
  }
  writer.finish();
  return folder / "large";
}

/// In milliseconds, the median and the longest.
std::pair<double, double> timesOf(int count, const std::function<void()>& work) {
  std::vector<double> times;
  for (QElapsedTimer timer; std::ssize(times) < count;
       times.push_back(1e-6 * static_cast<double>(timer.nsecsElapsed()))) {
    timer.start();
    work();
  }
  return {nav::median(times), std::ranges::max(times)};
}

void benchVideo() {
  const Scratch scratch;
  Driver user({1920, 1080});
  user.window().open(enlargedVideo(scratch.path()), ui::Session::Then::kRun);
  user.settle();
  for (int i = 0; i < 10; ++i)
    ui::addAnnotation(user.document(), {.sightings = {{.seconds = 1.0 * i, .pixels = {{400 + 100 * i, 300}}}}});
  user.press("Ctrl+7");
  user.selection().setTime(user.flight().start_t);
  user.settle();
  auto& video = user.part<ui::VideoView>();
  int shown = 0;
  QObject::connect(&video, &ui::VideoView::pictureShown, &video, [&] { ++shown; });
  user.press("Ctrl+Space");
  user.waitFor([&] { return !user.selection().isPlaying(); });
  fmt::print("Played {} of {} frames\n", shown, user.flight().recording->video->frames.size() - 1);
  user.selection().setTime(user.flight().start_t + 6);
  for (const int step : {1, -1}) {
    user.settle();
    const auto [median, longest] = timesOf(60, [&] {
      user.selection().step(step);
      user.waitFor([&] { return video.picture().moment == user.selection().moment(); });
      video.repaint();
    });
    fmt::print("A step {} takes {:.0f} ms at the median and {:.0f} ms at most\n", step > 0 ? "on" : "back", median,
               longest);
  }
  video.disconnect(&video);
}

void benchPlot() {
  nav::Noise noise(1);
  ui::Curve curve{"channel", Qt::blue};
  for (int i = 0; i < 1'000'000; ++i) curve.points.emplace_back(i / 400.0, std::sin(i / 4e4) + noise.normal(0.2));
  ui::PlotGrid grid({});
  grid.resize(1400, 800);
  grid.show();
  grid.setPlots({{"channel", {curve}}}, "seconds", 1);
  QTest::qWait(300);
  QWidget& canvas = *grid.childAt(700, 400);
  QTest::mousePress(&canvas, Qt::RightButton, {}, {700, 400});
  const auto [median, longest] = timesOf(60, [&, x = 700.0]() mutable {
    QMouseEvent move(QEvent::MouseMove, QPointF(x += 3, 400), QPointF(), Qt::NoButton, Qt::RightButton, {});
    QCoreApplication::sendEvent(&canvas, &move);
    for (int turn = 0; turn < 2; ++turn) QCoreApplication::processEvents();  // It plots, and then it paints.
  });
  fmt::print("A pan takes {:.0f} ms at the median and {:.0f} ms at most\n", median, longest);
}

}  // namespace
}  // namespace triptych::test

int main(int argc, char** argv) {
  using namespace triptych::test;
  const DrivenApplication application(argc, argv);
  const QStringList arguments = QApplication::arguments();
  if (arguments.value(1) == "clicks") benchClicks();
  if (arguments.value(1) == "changes") benchChanges();
  if (arguments.value(1) == "mark")
    benchMark(triptych::ui::toPath(arguments.value(2)), arguments.value(3).toStdString());
  if (arguments.value(1) != "speed") return 0;
  benchVideo();
  benchPlot();
}
