#pragma once

#include <QElapsedTimer>
#include <QToolBar>

#include "ui/document/selection.h"

class QComboBox;
class QLabel;

namespace triptych::ui {

/// The time cursor's own controls: playback, steps by frame, and the timeline.
class TimeBar : public QToolBar {
 public:
  TimeBar(const Document& document, Selection& selection, QWidget* parent = nullptr);
  /// The actions that also belong in a menu.
  [[nodiscard]] QList<QAction*> commands() const { return actions().first(3); }

 private:
  void setPlaying(bool playing);
  void tick();
  void showTime();

  const Document& document_;
  Selection& selection_;
  QAction* play_;
  QComboBox* speed_;
  QLabel* label_;
  QTimer timer_;
  QElapsedTimer since_tick_;
};

}  // namespace triptych::ui
