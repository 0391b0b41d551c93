#include "ui/window/stage.h"

#include <QAction>
#include <QDockWidget>

namespace triptych::ui {

CentreStage::CentreStage(Workspaces& workspaces, QWidget* map, QWidget* video, QWidget* log)
    : workspaces_(workspaces), map_(map), video_(video), log_(log) {
  addWidget(log);
  workspaces.addDock("Map", new QStackedWidget);
  workspaces.addDock("Video", new QStackedWidget);
  connect(&workspaces, &Workspaces::changed, this, &CentreStage::arrange);
  arrange();
}

void CentreStage::arrange() {
  QWidget* shown = workspaces_.current() == Workspace::kVideo ? video_
                   : workspaces_.current() == Workspace::kLog ? log_
                                                              : map_;
  for (const auto& [title, view] : {std::pair("Map", map_), std::pair("Video", video_)}) {
    QDockWidget* dock = workspaces_.docks().at(title);
    QStackedWidget* holder = view == shown ? this : static_cast<QStackedWidget*>(dock->widget());
    if (view->parent() != holder) holder->addWidget(view);
    dock->toggleViewAction()->setVisible(view != shown);
  }
  log_->setSizePolicy(shown == log_ ? QSizePolicy::Expanding : QSizePolicy::Ignored, QSizePolicy::Ignored);
  setCurrentWidget(shown);
}

}  // namespace triptych::ui
