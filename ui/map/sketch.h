#pragma once

#include <QPainter>

#include "app/geolocation/ground_point.h"
#include "app/settings/annotations.h"

namespace triptych::ui {

/// A line that is being drawn on the ground, corner by corner, with its length and the area that it would enclose.
struct Sketch {
  struct Corner {
    QPointF plan;
    std::optional<app::GroundPoint::Looseness> looseness;  ///< Nothing where no frame shows it.
  };

  std::vector<Corner> corners;
  bool is_finished = false;

  /// `click_m` is the size of the screen's pixel there.
  void add(const QPointF& plan, const std::optional<app::GroundPoint>& point, double click_m);
  [[nodiscard]] QPolygonF outline() const;
  /// Length and area are horizontal: the ground's slope is ignored.
  [[nodiscard]] double length() const;
  /// With the closing side.
  [[nodiscard]] double perimeter() const;
  /// Nothing if there are under three corners, or the outline crosses itself.
  [[nodiscard]] std::optional<double> area() const;
  /// With the errors that hold nine times in ten, where they are known.
  [[nodiscard]] QString description() const;
};

/// Draws the corners that have been clicked, on the screen, with a label by the last.
void paintSketch(QPainter& painter, const QPolygonF& points, bool is_closed, const QString& label);
/// Whether a click is on the first of three or more corners, and so closes an area.
bool closes(const QPolygonF& points, const QPointF& click);
app::Annotation::Shape shapeOf(std::size_t corners, bool is_closed);
/// What to tell someone who is measuring or marking.
QString sketchHint(bool is_marking);

}  // namespace triptych::ui
