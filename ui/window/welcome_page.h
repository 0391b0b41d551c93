#pragma once

#include <QWidget>

#include "app/settings/options.h"

class QListWidget;

namespace triptych::ui {

/// A rendered flight that shows one thing that Triptych does.
struct Demo {
  QString title;
  QString description;
  QString name;  ///< Of its project.
  app::Settings settings;
  std::string scenario = "demo";
  bool is_video = false;
};

std::vector<Demo> demos();

/// What the window shows until a flight is open: ways to open one, the recent projects and the demos.
class WelcomePage : public QWidget {
  Q_OBJECT

 public:
  explicit WelcomePage(const QList<QAction*>& openers, QWidget* parent = nullptr);
  /// The newest first. They are kept in the application's settings.
  static QStringList recentProjects();
  void noteRecent(const QString& project_file);

 signals:
  void projectChosen(const QString& file);
  void demoChosen(const triptych::ui::Demo& demo);

 private:
  void listRecent();

  QListWidget* recent_;
};

}  // namespace triptych::ui
