#include <QApplication>
#include <QCommandLineParser>
#include <QTimer>
#include <iostream>

#include "ui/style/style.h"
#include "ui/window/main_window.h"

namespace {

using triptych::ui::MainWindow;
using triptych::ui::Session;

constexpr int kWrongInput = 2;

int complain(const QString& message, int status) {
  std::cerr << "triptych-gui: " << message.toStdString() << "\n";
  return status;
}

/// Saves the window once it has been idle for a moment, which lets the last layout settle, and then exits.
void saveWhenIdle(MainWindow& window, const QString& file) {
  constexpr int kPollMs = 150;
  constexpr int kIdlePolls = 3;
  auto status = std::make_shared<int>(0);
  QObject::connect(
      &window.session().worker(), &triptych::ui::Worker::failed, &window,
      [status](const QString& message, bool is_input) { *status = complain(message, is_input ? kWrongInput : 1); });
  auto* timer = new QTimer(&window);
  QObject::connect(timer, &QTimer::timeout, &window, [&window, file, status, idle_polls = 0]() mutable {
    idle_polls = MainWindow::isIdle() ? idle_polls + 1 : 0;
    if (idle_polls != kIdlePolls) return;
    const bool saved = window.grab().save(file);
    QApplication::exit(
        saved ? *status : complain(file + ": it cannot be written. Name a .png in a folder that exists.", kWrongInput));
  });
  timer->start(kPollMs);
}

bool hasDisplay() {
  return std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                             [](const char* name) { return !qEnvironmentVariableIsEmpty(name); });
}

}  // namespace

int main(int argc, char** argv) {
  // With no display Qt would abort before it could answer --help, so the offscreen platform is used.
  const bool has_display = hasDisplay();
  if (!has_display) qputenv("QT_QPA_PLATFORM", "offscreen");
  triptych::ui::prepareApplication();
  const QApplication application(argc, argv);
  triptych::ui::styleApplication();

  QCommandLineParser parser;
  parser.setApplicationDescription("Triptych's window: open a flight, run it, and review the result.");
  parser.addPositionalArgument("input", "A project, a flight, or several vehicles' flights.", "[INPUT... | PROJECT]");
  parser.addOptions({{"run", "Start processing at once."},
                     {"out", "The folder for the results.", "DIR"},
                     {"screenshot", "Save the window when it is idle, and exit.", "FILE.png"}});
  parser.addHelpOption();
  parser.addVersionOption();
  if (!parser.parse(QApplication::arguments())) return complain(parser.errorText() + " See --help.", kWrongInput);
  parser.process(application);
  const QStringList inputs = parser.positionalArguments();

  if (inputs.empty() && parser.isSet("run")) return complain("--run needs a flight or a project.", kWrongInput);
  if (!has_display && !parser.isSet("screenshot"))
    return complain("there is no display. Use the command, triptych.", 1);

  MainWindow window;
  if (!parser.isSet("screenshot")) window.restoreSize();
  window.show();
  if (parser.isSet("screenshot")) saveWhenIdle(window, parser.value("screenshot"));
  if (!inputs.empty()) {
    std::vector<std::filesystem::path> paths;
    std::ranges::transform(inputs, std::back_inserter(paths), triptych::ui::toPath);
    window.openTogether(paths, parser.isSet("run") ? Session::Then::kRun : Session::Then::kShow,
                        triptych::ui::toPath(parser.value("out")));
  }
  return QApplication::exec();
}
