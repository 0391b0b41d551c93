#pragma once

#include <QPainter>

#include "ui/map/viewport.h"

namespace triptych::ui {

/// A line that is being drawn on the plan, corner by corner, with its length and the area that it would enclose.
struct Sketch {
  QPolygonF corners;
  bool is_finished = false;

  /// Length and area are horizontal: the ground's slope is ignored.
  [[nodiscard]] double length() const;
  /// Nothing if there are under three corners, or the outline crosses itself.
  [[nodiscard]] std::optional<double> area() const;
  [[nodiscard]] QString description() const;
  void paint(QPainter& painter, const Viewport& view) const;
};

}  // namespace triptych::ui
