// How quickly the map shows a flight's first mosaic, and how smoothly it pans over a finished one:
//   triptych-map-bench preview FLIGHT
//   triptych-map-bench pan PROJECT

#include <QApplication>

#include "nav/geometry/statistics.h"
#include "tests/bench/timed.h"
#include "tests/support/test.h"
#include "tests/ui/driver.h"
#include "ui/map/map_view.h"
#include "ui/style/style.h"

namespace triptych::test {
namespace {

void timePreview(Driver& user, const fs::path& flight, const fs::path& project) {
  timed("From opening to the first mosaic", [&] {
    user.window().open(flight, ui::Session::Then::kShow, project);
    user.waitFor([&] { return user.document().preview() != nullptr; });
    user.part<ui::MapView>().repaint();
  });
  fmt::print("It has {} of {} frames\n", user.document().preview()->frames.size(),
             user.flight().recording->frames.size());
  timed("From then until all are drawn", [&] { user.settle(); });
}

/// Drags at 1,200 pixels a second, in sixty steps a second if the window keeps up.
void timeDrag(Driver& user, const std::string& what, int direction) {
  constexpr int kStepMs = 16;
  auto& map = user.part<ui::MapView>();
  QPoint at = map.rect().center();
  std::vector<double> steps_ms;
  QTest::mousePress(&map, Qt::LeftButton, {}, at);
  for (int step = 0; step < 180; ++step) {
    QElapsedTimer timer;
    timer.start();
    QTest::mouseMove(&map, at += direction * QPoint(16, 12));
    QApplication::processEvents();
    steps_ms.push_back(static_cast<double>(timer.nsecsElapsed()) / 1e6);
    QTest::qWait(std::max<int>(kStepMs - timer.elapsed(), 0));
  }
  QTest::mouseRelease(&map, Qt::LeftButton, {}, at);
  fmt::print("{}: a step takes {:.0f} ms at the median and {:.0f} ms at most\n", what, nav::median(steps_ms),
             nav::quantile(steps_ms, 1));
  timed("From then until it is sharp", [&] { user.settle(); });
}

void timePanning(Driver& user, const fs::path& project) {
  timed("Open, until every view is drawn", [&] {
    user.window().open(project);
    user.settle();
  });
  auto& map = user.part<ui::MapView>();
  int direction = 1;
  for (const double mosaic_pixels : {8, 1}) {
    while (map.viewport().metres_per_pixel > mosaic_pixels * user.flight().results.mosaic->gsd_m)
      Driver::scroll(map, map.rect().center(), 1);
    user.settle();
    timeDrag(user, fmt::format("Panning at 1:{}", mosaic_pixels), direction = -direction);
  }
}

}  // namespace
}  // namespace triptych::test

int main(int argc, char** argv) {
  using namespace triptych;
  const test::DrivenApplication application(argc, argv);
  test::Driver user({1920, 1080});
  const std::filesystem::path path = ui::toPath(QApplication::arguments().value(2));
  QApplication::arguments().value(1) == "pan" ? test::timePanning(user, path)
                                              : test::timePreview(user, path, application.home() / "project");
}
