#include "nav/sensors/camera.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

Camera Camera::ideal(int width, int height, double focal_px) {
  return {width, height, focal_px, focal_px, (width - 1) / 2.0, (height - 1) / 2.0};
}

Vector2d Camera::pixelOf(const Vector2d& normalised) const {
  const Vector2d distorted = lensModel().distort(distortion, normalised);
  return {fx * distorted.x() + cx, fy * distorted.y() + cy};
}

std::optional<Vector2d> Camera::project(const Vector3d& point_in_camera) const {
  if (point_in_camera.z() <= 0) return std::nullopt;
  const Vector2d normalised = point_in_camera.hnormalized();
  if (normalised.squaredNorm() > square(lensModel().rim()) || !lensModel().isMonotonicTo(distortion, normalised))
    return std::nullopt;
  return pixelOf(normalised);
}

Vector2d Camera::normalise(const Vector2d& pixel) const {
  return lensModel().undistort(distortion, {(pixel.x() - cx) / fx, (pixel.y() - cy) / fy});
}

Matrix2d Camera::pixelJacobian(const Vector2d& normalised) const {
  return Vector2d(fx, fy).asDiagonal() * lensModel().byPoint(distortion, normalised);
}

bool Camera::hasRay(const Vector2d& pixel) const {
  const double rim = lensModel().rim();
  return std::isinf(rim) || normalise(pixel).norm() < rim - 1e-6;
}

double Camera::halfWidth() const {
  return lensModel().undistort({}, {width / 2.0 / fx, 0}).x();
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
      if (!hasRay(corner) && lensModel().isMonotonicTo(distortion, normalise(corner))) continue;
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
