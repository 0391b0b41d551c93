#pragma once

#include <QPainter>

#include "ui/document/open_flight.h"
#include "ui/map/map_furniture.h"

namespace triptych::ui {

/// Draws items of a flight's world frame on the map, and collects their legend.
struct OverlayCanvas {
  QPainter& painter;
  const Viewport& view;
  const OpenFlight& flight;
  Legend legend;

  /// Screen coordinates of a geodetic position, or of a point in the world frame.
  template <typename Where>
  [[nodiscard]] QPointF onScreen(const Where& where) const {
    return view.screenFromPlan().map(planPoint(flight.solution().world, where));
  }
  [[nodiscard]] QPolygonF polygonOf(const std::vector<nav::Geodetic>& places) const;
  [[nodiscard]] std::optional<QPointF> cameraOf(int frame) const;
  [[nodiscard]] double magnification() const;

  void line(const QPolygonF& plan, const QPen& pen) const;
  /// `covariance` is north and east. A large ellipse is left unfilled, as it would hide the map.
  void ellipse(const QPointF& centre, const Matrix2d& covariance, const QColor& colour) const;
  void ellipse(const Uncertainty& uncertainty, double factor, const QColor& colour) const;
  void aircraft(const nav::TrajectoryPoint& point, const QColor& colour) const;
  /// The arrow of a triplet's correction.
  void move(const QPointF& from, const app::TripletPreview& preview, const nav::WorldFrame& its_world);
  /// Tags a triplet's frame as A, B or C.
  void tag(int index, const QPointF& at) const;
};

}  // namespace triptych::ui
