#pragma once

#include <QObject>

class QAction;
class QMenu;
class QToolBar;

namespace triptych::ui {

class MainWindow;
class Session;

/// The menus and the toolbar, with the dialogs that their actions open.
class Commands : public QObject {
 public:
  /// The window's views must exist already.
  explicit Commands(MainWindow& window);
  /// The actions that also appear on the welcome page.
  [[nodiscard]] QList<QAction*> openers() const { return {open_flight_, open_file_, open_project_}; }

 private:
  QAction* add(QMenu* menu, const QString& picture, const QString& text, const char* keys, const QString& help,
               const std::function<void()>& act);
  void makeFileMenu();
  void makeEditMenu();
  void makeFlightMenu();
  void makeViewMenu();
  void makeToolBar();
  void listViewsToSave(QMenu& menu);
  void saveView(QWidget& view, const QString& title);
  void addVehicle();
  void loadBoundary();
  void showReport(const QString& page);
  void enable();

  MainWindow& window_;
  Session& session_;
  QAction* open_flight_ = nullptr;
  QAction* open_file_ = nullptr;
  QAction* import_ = nullptr;
  QAction* open_project_ = nullptr;
  QAction* add_vehicle_ = nullptr;
  QAction* next_vehicle_ = nullptr;
  QAction* vehicle_box_ = nullptr;
  QAction* save_ = nullptr;
  QAction* save_as_ = nullptr;
  QAction* export_ = nullptr;
  QAction* report_ = nullptr;
  QAction* undo_ = nullptr;
  QAction* redo_ = nullptr;
  QAction* switch_frame_ = nullptr;
  QAction* clear_areas_ = nullptr;
  QAction* clear_boundary_ = nullptr;
  QAction* run_ = nullptr;
  QAction* cancel_ = nullptr;
  QList<QAction*> for_flights_;  ///< Those others that need a flight in view.
  QMenu* panels_ = nullptr;
  QToolBar* tools_ = nullptr;
};

}  // namespace triptych::ui
