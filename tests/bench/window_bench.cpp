// How quickly the window answers: triptych-window-bench FLIGHT [TRIPLET]. It runs the flight with all its aids, and
// cancels runs in each stage. With a triplet, such as 4,8,212, it times the analyst's steps too.

#include <QApplication>
#include <QSpinBox>

#include "app/settings/options.h"
#include "tests/bench/timed.h"
#include "tests/support/test.h"
#include "tests/ui/driver.h"
#include "ui/style/style.h"

namespace triptych::test {
namespace {

void runAndWait(Driver& user, const std::string& what, const char* keys) {
  timed(what, [&] {
    user.press(keys);
    user.waitFor([&] { return !user.window().session().worker().isBusy(); });
    user.settle();
  });
}

/// Runs again and again, and cancels a moment into the first stage that has not been cancelled yet.
void cancelEachStage(Driver& user) {
  ui::Worker& worker = user.window().session().worker();
  std::set<QString> done{"Reading the flight", "Writing results"};
  QString stage;
  const QObject listener;
  QObject::connect(&worker, &ui::Worker::progressed, &listener, [&](const QString& name) { stage = name; });
  while (!user.flight().has_results) {
    stage.clear();
    user.press("Ctrl+R");
    user.waitFor([&] { return !worker.isBusy() || (!stage.isEmpty() && !done.contains(stage)); });
    const QString chosen = *done.insert(stage).first;
    QTest::qWait(150);
    if (!worker.isBusy()) continue;
    timed("Cancel in " + chosen.toLower().toStdString(), [&] {
      user.press("Esc");
      user.waitFor([&] { return !worker.isBusy(); });
    });
  }
}

void mend(Driver& user, const nav::Triplet& frames) {
  user.press("Ctrl+4");
  timed("Partners of a frame, the first time", [&] {
    user.selection().setFrame(frames[2]);
    user.settle();
  });
  timed("Partners of the frame before", [&] {
    user.selection().setFrame(frames[2] - 1);
    user.settle();
  });
  timed("Preview of a triplet, with its frames", [&] {
    for (int i = 0; i < 3; ++i) user.part<QSpinBox>(QString("Frame ") + QChar('A' + i)).setValue(frames[i]);
    user.settle();
  });
  timed("Apply it", [&] {
    timed("The corrected track", [&] {
      user.press("Ctrl+Return");
      user.waitFor([&] { return user.document().live() && user.document().live()->track; });
    });
    user.waitFor([&] { return !user.window().session().worker().isBusy(); });
    user.settle();
  });
  runAndWait(user, "Undo", "Ctrl+Z");
  runAndWait(user, "Redo", "Ctrl+Y");
}

void bench(const fs::path& flight, const QString& triplet, const Scratch& scratch) {
  const QSize size(1920, 1080);
  {
    Driver user(size);
    user.window().open(flight, ui::Session::Then::kShow, scratch / "cancelled");
    user.settle();
    cancelEachStage(user);
  }
  {
    Driver user(size);
    user.window().open(flight, ui::Session::Then::kShow, scratch / "project");
    user.settle();
    runAndWait(user, "Run, and show the results", "Ctrl+R");
    user.document().edit("", [](app::Project& project) { project.settings.skip_frames = {0}; });
    user.press("Ctrl+R");
    user.press("Ctrl+Space");
    timed("Run again, while playing",
          [&] { user.waitFor([&] { return !user.window().session().worker().isBusy(); }); });
    user.settle();
  }
  Driver user(size);
  timed("Reopen, until every view is drawn", [&] {
    user.window().open(scratch / "project");
    user.settle();
  });
  if (!triplet.isEmpty()) mend(user, app::parseTriplet(triplet.toStdString(), "TRIPLET"));
}

}  // namespace
}  // namespace triptych::test

int main(int argc, char** argv) {
  const triptych::test::DrivenApplication application(argc, argv);
  const QStringList arguments = QApplication::arguments();
  triptych::test::bench(triptych::ui::toPath(arguments.value(1)), arguments.value(2), application.home());
}
