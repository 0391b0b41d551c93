#pragma once

#include <QPointF>
#include <QSizeF>
#include <optional>

#include "nav/geometry/algebra.h"

namespace triptych::ui {

/// From the world frame (NED) to the 3D view's axes (ENU).
inline Vector3d toScene(const Vector3d& world) {
  return {world.y(), world.x(), -world.z()};
}

/// Where the 3D view looks from, in the scene's axes.
struct Eye {
  static constexpr double kViewAngle = radians(30);  ///< The vertical field of view.

  Vector3d focus = Vector3d::Zero();
  double distance = 1;
  double azimuth = radians(-110);
  double elevation = radians(30);

  [[nodiscard]] Vector3d backwards() const {
    return {std::cos(azimuth) * std::cos(elevation), std::sin(azimuth) * std::cos(elevation), std::sin(elevation)};
  }
  [[nodiscard]] Vector3d right() const { return Vector3d::UnitZ().cross(backwards()).normalized(); }
  [[nodiscard]] Vector3d up() const { return backwards().cross(right()); }
  [[nodiscard]] Vector3d position() const { return focus + distance * backwards(); }

  /// Nothing for a point behind the eye.
  [[nodiscard]] std::optional<QPointF> project(const Vector3d& point, const QSizeF& size) const {
    const Vector3d offset = point - position();
    const double depth = -offset.dot(backwards());
    if (depth <= 0) return std::nullopt;
    const double scale = size.height() / 2 / std::tan(kViewAngle / 2) / depth;
    return QPointF(size.width() / 2 + scale * offset.dot(right()), size.height() / 2 - scale * offset.dot(up()));
  }
};

}  // namespace triptych::ui
