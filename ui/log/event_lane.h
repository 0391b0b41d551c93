#pragma once

#include <QPainter>
#include <functional>

#include "app/formats/log_contents.h"

namespace triptych::ui {

/// The timeline's lane of a log's events. `x_of` places a time.
struct EventLane {
  const std::vector<app::LogEvent>& events;
  QRectF box;
  std::function<double(double t)> x_of;

  /// Modes are named bands, errors are triangles, arming is a bar, and messages are ticks.
  void paint(QPainter& painter) const;
  /// The texts of those near a pixel's column, one on each line.
  [[nodiscard]] QString textAt(double x, double start_t) const;
};

}  // namespace triptych::ui
