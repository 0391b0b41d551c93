#pragma once

#include <QApplication>
#include <QTest>

#include "tests/support/test.h"
#include "ui/window/main_window.h"

namespace triptych::test {

/// Works a real window as its user would, with mouse and keys. Faults throw `std::runtime_error`.
class Driver {
 public:
  explicit Driver(const QSize& size = {1366, 768});

  [[nodiscard]] ui::MainWindow& window() { return window_; }
  [[nodiscard]] ui::Document& document() { return window_.session().document(); }
  [[nodiscard]] ui::Selection& selection() { return window_.session().selection(); }
  [[nodiscard]] const ui::OpenFlight& flight() { return document().flight(); }

  /// The first of its type, or the one with this name, in `parent` or else in the window.
  template <typename Part>
  Part& part(const QString& name = {}, QWidget* parent = nullptr) {
    for (QWidget* widget : (parent != nullptr ? parent : &window_)->findChildren<QWidget*>(name)) {
      if (auto* found = dynamic_cast<Part*>(widget)) return *found;
    }
    throw std::runtime_error("The window has no such part: " + name.toStdString());
  }

  /// Waits until no job runs and every view has what it asked for.
  void settle();
  void waitFor(const std::function<bool()>& is_done);
  /// What the strip at the top says.
  std::string banner();

  /// These four do not wait for what they set off.
  void press(const char* keys);
  /// The visible button or tab with this text.
  void click(const QString& text, QWidget* parent = nullptr);
  void drop(const std::vector<std::filesystem::path>& paths);
  static void scroll(QWidget& widget, const QPointF& at, int notches);
  /// Replaces a field's text.
  void type(QWidget& field, const QString& text);
  void choose(const QString& list, const QString& entry, QWidget* parent = nullptr);

  /// Calls `act` on the next dialog that opens.
  void whenAsked(std::function<void(QWidget& dialog)> act);
  void answerWithFile(const std::filesystem::path& path);

  void clickMap(const nav::Geodetic& place);
  void clickTimeline(double t);
  /// In the picture that the video view shows.
  void clickPixel(const Vector2d& pixel);
  /// Makes a point there with the Mark tool, and names it.
  void markPixel(const Vector2d& pixel, const QString& name);
  /// Searches the log's channels, and ticks that one.
  void plotChannel(const QString& name);

 private:
  ui::MainWindow window_;
};

/// The application of a program that drives windows, with a home of its own.
class DrivenApplication {
 public:
  DrivenApplication(int& argc, char** argv);

  [[nodiscard]] const Scratch& home() const { return home_; }

 private:
  Scratch home_;
  std::optional<QApplication> application_;
};

/// Keeps the documents and settings of this process's windows in a folder of its own.
void useHome(const std::filesystem::path& folder);

}  // namespace triptych::test
