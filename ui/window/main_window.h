#pragma once

#include <QMainWindow>
#include <QStackedWidget>

#include "ui/document/document.h"
#include "ui/document/worker.h"

namespace triptych::ui {

class JobBanner;
class MapView;
class MatchView;
class SettingsPanel;

/// Lays out the views, and turns the user's commands into jobs.
class MainWindow : public QMainWindow {
 public:
  enum class Then { kShow, kRun };

  MainWindow();
  ~MainWindow() override;

  /// Opens a flight or a project. `folder` is for the results; if it is empty, the usual one is taken.
  void open(const std::filesystem::path& path, Then then = Then::kShow, const std::filesystem::path& folder = {});
  void run();

  [[nodiscard]] Document& document() { return document_; }
  [[nodiscard]] Worker& worker() { return worker_; }
  /// Whether no job is running, and every view has what it asked for.
  [[nodiscard]] bool isIdle() const;

 protected:
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  void closeEvent(QCloseEvent* event) override;

 private:
  void makeActions();
  void makeDocks();
  QDockWidget* addDock(const QString& title, QWidget* content, Qt::DockWidgetArea area);
  void simulate(const QString& scenario, Then then);
  void showFlight(const std::shared_ptr<const OpenFlight>& flight);
  void enableActions();

  Document document_;
  Worker worker_;
  Then after_opening_ = Then::kShow;
  QStackedWidget* pages_;
  JobBanner* banner_;
  MapView* map_;
  MatchView* matches_;
  SettingsPanel* settings_;
  QMenu* view_menu_ = nullptr;
  QList<QWidget*> flight_widgets_;  ///< Hidden until a flight is open.
  QList<QAction*> openers_;
  QAction* run_ = nullptr;
  QAction* cancel_ = nullptr;
  QAction* report_ = nullptr;
};

}  // namespace triptych::ui
