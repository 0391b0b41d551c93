#pragma once

#include <QMainWindow>
#include <map>

class QActionGroup;

namespace triptych::ui {

enum class Workspace { kStart, kSetUp, kReview, kVideo, kLog, kTriplets, kControl, kStudies };

/// Arranges the window's docks for each workspace, and remembers how the user has rearranged them.
class Workspaces : public QObject {
  Q_OBJECT

 public:
  explicit Workspaces(QMainWindow& window);

  /// The title also identifies the dock in saved layouts.
  void addDock(const QString& title, QWidget* content);
  [[nodiscard]] const std::map<QString, QDockWidget*>& docks() const { return docks_; }
  /// In the order of `Workspace`.
  [[nodiscard]] QList<QAction*> switches() const;
  [[nodiscard]] Workspace current() const { return current_; }
  [[nodiscard]] bool showsFlight() const { return current_ != Workspace::kStart && current_ != Workspace::kStudies; }

  void show(Workspace workspace);
  /// Brings a dock to the front, if this workspace has it open.
  void raise(const QString& title) const;
  void resetLayout();
  void remember() const;

 signals:
  void changed();

 private:
  void arrange();
  void placeDocks();
  QDockWidget* place(Qt::DockWidgetArea area, const QStringList& tabs, Qt::Orientation orientation = Qt::Vertical);

  QMainWindow& window_;
  std::map<QString, QDockWidget*> docks_;
  QActionGroup* switches_;
  Workspace current_ = Workspace::kStart;
};

}  // namespace triptych::ui
