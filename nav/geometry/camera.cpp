#include "nav/geometry/camera.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

Vector2d pixelOf(const Camera& camera, const Vector2d& normalised) {
  const auto [x, y] = distort(camera.distortion.data(), normalised.x(), normalised.y());
  return {camera.fx * x + camera.cx, camera.fy * y + camera.cy};
}

/// Whether the distorted radius still grows with the true one, all the way out to this squared radius.
bool isUnfolded(const std::array<double, 5>& k, double r2) {
  for (const double share : {1.0, 0.6, 0.35, 0.2, 0.1}) {
    const double s = r2 * share;
    if (1 + s * (3 * k[0] + s * (5 * k[1] + s * 7 * k[4])) <= 0) return false;
  }
  return true;
}

}  // namespace

Camera Camera::ideal(int width, int height, double focal_px) {
  return {width, height, focal_px, focal_px, (width - 1) / 2.0, (height - 1) / 2.0};
}

std::optional<Vector2d> Camera::project(const Vector3d& point_in_camera) const {
  if (point_in_camera.z() <= 0) return std::nullopt;
  const Vector2d normalised = point_in_camera.hnormalized();
  if (!isUnfolded(distortion, normalised.squaredNorm())) return std::nullopt;
  return pixelOf(*this, normalised);
}

Vector2d Camera::normalise(const Vector2d& pixel) const {
  Vector2d normalised((pixel.x() - cx) / fx, (pixel.y() - cy) / fy);
  for (int iteration = 0; iteration < 20; ++iteration) {
    const Vector2d miss = pixel - pixelOf(*this, normalised);
    const Matrix2d jacobian = pixelJacobian(normalised);
    if (miss.squaredNorm() < 1e-12 || jacobian.determinant() <= 0) break;
    normalised += jacobian.inverse() * miss;
  }
  return normalised;
}

Matrix2d Camera::pixelJacobian(const Vector2d& normalised) const {
  const auto& [k1, k2, p1, p2, k3] = distortion;
  const double x = normalised.x();
  const double y = normalised.y();
  const double r2 = normalised.squaredNorm();
  const double radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
  const double radial_by_r2 = k1 + r2 * (2 * k2 + r2 * 3 * k3);
  const double cross = 2 * (x * y * radial_by_r2 + p1 * x + p2 * y);
  Matrix2d jacobian;
  jacobian << fx * (radial + 2 * x * x * radial_by_r2 + 2 * p1 * y + 6 * p2 * x), fx * cross,  //
      fy * cross, fy * (radial + 2 * y * y * radial_by_r2 + 6 * p1 * y + 2 * p2 * x);
  return jacobian;
}

Ray Camera::ray(const Pose& world_from_camera, const Vector2d& pixel) const {
  return {world_from_camera.position, world_from_camera.rotation * normalise(pixel).homogeneous().normalized()};
}

bool Camera::contains(const Vector2d& pixel, double margin_px) const {
  return pixel.x() >= -margin_px && pixel.y() >= -margin_px && pixel.x() <= width - 1 + margin_px &&
         pixel.y() <= height - 1 + margin_px;
}

bool Camera::isInvertible() const {
  for (const int x : {0, width - 1}) {
    for (const int y : {0, height - 1}) {
      const Vector2d corner(x, y);
      const auto back = project(normalise(corner).homogeneous());
      if (!back || !((*back - corner).norm() < 0.01)) return false;
    }
  }
  return true;
}

Quaterniond panTiltRotation(double pan, double tilt) {
  return expRotation({-pan, 0, 0}) * expRotation({0, tilt, 0}) * expRotation({0, 0, kPi / 2});
}

Quaterniond lineOfSightRotation(const Vector3d& roll_pitch_yaw) {
  return rotationFromRpy(roll_pitch_yaw) * panTiltRotation(0, kPi / 2);
}

}  // namespace triptych::nav
