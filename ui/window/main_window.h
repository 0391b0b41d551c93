#pragma once

#include <QMainWindow>

#include "ui/window/session.h"
#include "ui/window/workspaces.h"

class QStackedWidget;

namespace triptych::ui {

class Banner;
class BatchDialog;
class MapView;
class SettingsPanel;
class StudyPage;
class TimeBar;
class TripletPanel;
class WelcomePage;

/// Owns and connects the views, and asks before unsaved edits are lost.
class MainWindow : public QMainWindow {
 public:
  MainWindow();
  ~MainWindow() override;

  /// Like `Session::open`, after asking about unsaved edits.
  void open(const std::filesystem::path& path, Session::Then then = Session::Then::kShow,
            const std::filesystem::path& folder = {});
  void openTogether(const std::vector<std::filesystem::path>& paths, Session::Then then = Session::Then::kShow,
                    const std::filesystem::path& folder = {}, const app::Settings& first = {});
  void importTables(const std::vector<std::filesystem::path>& files);
  void showBatch();
  /// Handles files as if they had been dropped on the window.
  void take(const std::vector<std::filesystem::path>& dropped);
  /// Runs the project, unless a settings field holds invalid text.
  void run();
  /// Gives the window the size and place that it was closed with.
  void restoreSize();
  /// Whether no job is running, and every view has what it asked for.
  [[nodiscard]] static bool isIdle() { return !Pending::any(); }

  [[nodiscard]] Session& session() { return session_; }
  [[nodiscard]] Workspaces& workspaces() { return workspaces_; }
  [[nodiscard]] MapView& map() const { return *map_; }
  [[nodiscard]] TimeBar& timeBar() const { return *time_bar_; }
  [[nodiscard]] TripletPanel& triplets() const { return *triplets_; }
  /// The central widget of the current workspace.
  [[nodiscard]] QWidget& page() const;

 protected:
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  void closeEvent(QCloseEvent* event) override;

 private:
  void makeDocks();
  void makeDesk();
  void makePages();
  void followSession();
  void showWorkspace();
  void raiseVideo();
  void simulate(const QString& scenario_text, const QString& name, const app::Settings& settings, Session::Then then,
                bool as_video = false);
  /// Asks whether to save, if there is anything to save.
  [[nodiscard]] bool mayLeaveProject();

  Session session_;
  Workspaces workspaces_{*this};
  QStackedWidget* pages_;
  Banner* banner_;
  MapView* map_ = nullptr;
  QStackedWidget* stage_ = nullptr;
  TimeBar* time_bar_ = nullptr;
  SettingsPanel* settings_ = nullptr;
  TripletPanel* triplets_ = nullptr;
  WelcomePage* welcome_ = nullptr;
  StudyPage* studies_ = nullptr;
  BatchDialog* batch_ = nullptr;
  QString opening_notice_;  ///< To show once the flight that is being read is open.
};

}  // namespace triptych::ui
