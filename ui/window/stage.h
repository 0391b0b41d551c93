#pragma once

#include <QStackedWidget>

#include "ui/window/workspaces.h"

namespace triptych::ui {

/// The large view in the middle of the window: the map, the video or the log. The first two go to a dock while another
/// has the stage.
class CentreStage : public QStackedWidget {
 public:
  /// It adds the docks "Map" and "Video".
  CentreStage(Workspaces& workspaces, QWidget* map, QWidget* video, QWidget* log);

 private:
  void arrange();

  Workspaces& workspaces_;
  QWidget* map_;
  QWidget* video_;
  QWidget* log_;
};

}  // namespace triptych::ui
