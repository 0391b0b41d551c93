#pragma once

#include <QRectF>
#include <QTransform>

#include "nav/geometry/earth.h"

namespace triptych::ui {

/// A place's plan coordinates: x is metres east, and y is metres south, as y points down on a screen.
inline QPointF planPoint(const nav::WorldFrame& world, const nav::Geodetic& place) {
  const Vector2d north_east = world.toPlan(place);
  return {north_east.y(), -north_east.x()};
}

inline QPointF planPoint(const nav::WorldFrame& world, const Vector3d& point) {
  return planPoint(world, world.toGeodetic(point));
}

/// From a box that is north and east.
inline QRectF planRect(const Eigen::AlignedBox2d& box) {
  return {box.min().y(), -box.max().x(), box.sizes().y(), box.sizes().x()};
}

inline nav::Geodetic placeAt(const nav::WorldFrame& world, const QPointF& plan) {
  return world.fromPlan({-plan.y(), plan.x()});
}

/// The part of the plan that a widget shows.
struct Viewport {
  QSizeF size{1, 1};
  QPointF centre;
  double metres_per_pixel = 1;

  bool operator==(const Viewport&) const = default;

  [[nodiscard]] QTransform screenFromPlan() const {
    return QTransform::fromTranslate(-centre.x(), -centre.y()) *
           QTransform::fromScale(1 / metres_per_pixel, 1 / metres_per_pixel) *
           QTransform::fromTranslate(size.width() / 2, size.height() / 2);
  }

  [[nodiscard]] QPointF toPlan(const QPointF& screen) const {
    return centre + (screen - QRectF({}, size).center()) * metres_per_pixel;
  }

  [[nodiscard]] QRectF plan() const { return {toPlan({0, 0}), toPlan({size.width(), size.height()})}; }

  void fit(const QRectF& plan) {
    centre = plan.center();
    metres_per_pixel = std::max({1.1 * plan.width() / size.width(), 1.1 * plan.height() / size.height(), kFinest});
  }

  /// Keeps the place under `screen` where it is.
  void zoom(double factor, const QPointF& screen) {
    const QPointF anchor = toPlan(screen);
    metres_per_pixel = std::clamp(metres_per_pixel / factor, kFinest, kCoarsest);
    centre += anchor - toPlan(screen);
  }

  static constexpr double kFinest = 1e-3;
  static constexpr double kCoarsest = 2e3;
};

}  // namespace triptych::ui
