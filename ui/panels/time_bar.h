#pragma once

#include <QElapsedTimer>
#include <QLabel>
#include <QSlider>
#include <QTimer>
#include <QToolBar>

#include "ui/document/document.h"

namespace triptych::ui {

/// The time cursor's own control: a slider, playback, and steps by frame.
class TimeBar : public QToolBar {
 public:
  explicit TimeBar(Document& document, QWidget* parent = nullptr);

 private:
  [[nodiscard]] double duration() const;
  void setPlaying(bool playing);
  void tick();
  void showTime();

  Document& document_;
  QAction* play_;
  QSlider* slider_;
  QLabel* label_;
  QTimer timer_;
  QElapsedTimer since_tick_;
};

}  // namespace triptych::ui
