#pragma once

#include <array>
#include <optional>

#include "nav/geometry/pose.h"

namespace triptych::nav {

/// OpenCV's lens model on a point of the plane z = 1. `k` is k1, k2, p1, p2, k3. A template for Ceres's derivatives.
template <typename T>
std::array<T, 2> distort(const T* k, const T& x, const T& y) {
  const T r2 = x * x + y * y;
  const T radial = 1.0 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]));
  return {x * radial + 2.0 * k[2] * x * y + k[3] * (r2 + 2.0 * x * x),
          y * radial + k[2] * (r2 + 2.0 * y * y) + 2.0 * k[3] * x * y};
}

/// A calibration. The camera's axes are x right, y down and z along the view; 0,0 is the top left pixel's centre.
struct Camera {
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  std::array<double, 5> distortion{};

  bool operator==(const Camera&) const = default;

  /// A lens with no distortion, centred on the image.
  static Camera ideal(int width, int height, double focal_px);

  /// Nothing for a point behind the camera, or so far aside that the lens model folds it back into the image.
  [[nodiscard]] std::optional<Vector2d> project(const Vector3d& point_in_camera) const;
  /// The point of the plane z = 1 that a pixel shows.
  [[nodiscard]] Vector2d normalise(const Vector2d& pixel) const;
  /// The derivative of the pixel by the point of the plane z = 1.
  [[nodiscard]] Matrix2d pixelJacobian(const Vector2d& normalised) const;
  [[nodiscard]] Ray ray(const Pose& world_from_camera, const Vector2d& pixel) const;

  [[nodiscard]] bool contains(const Vector2d& pixel, double margin_px = 0) const;
  [[nodiscard]] Vector2d centre() const { return {(width - 1) / 2.0, (height - 1) / 2.0}; }
  /// The corner pixels, clockwise from the top left.
  [[nodiscard]] std::array<Vector2d, 4> corners() const {
    return {Vector2d(0, 0), Vector2d(width - 1, 0), Vector2d(width - 1, height - 1), Vector2d(0, height - 1)};
  }
  [[nodiscard]] double diagonal() const { return std::hypot(width, height); }
  /// With its focal lengths multiplied. The centre and the distortion's coefficients stay.
  [[nodiscard]] Camera zoomed(double factor) const {
    return {width, height, factor * fx, factor * fy, cx, cy, distortion};
  }
  /// Half the view across, on the plane z = 1.
  [[nodiscard]] double halfWidth() const { return width / 2.0 / fx; }
  /// False if the distortion folds over inside the image, so that some pixels have no ray.
  [[nodiscard]] bool isInvertible() const;
};

/// `body_from_camera` of a pan and tilt gimbal. At zero the camera looks down, and the top of the image is forward.
Quaterniond panTiltRotation(double pan, double tilt);
/// `parent_from_camera` of a gimbal that turns the line of sight from the parent's x axis; pitch -90 degrees is down.
Quaterniond lineOfSightRotation(const Vector3d& roll_pitch_yaw);

}  // namespace triptych::nav
