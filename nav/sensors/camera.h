#pragma once

#include <array>
#include <optional>

#include "nav/geometry/pose.h"
#include "nav/sensors/lens_model.h"

namespace triptych::nav {

/// Camera intrinsics. The axes are x right, y down and z along the view; 0,0 is the top left pixel's centre.
struct Camera {
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  LensModel::Coefficients distortion{};
  LensModel::Kind model = LensModel::Kind::kRadialTangential;

  bool operator==(const Camera&) const = default;

  /// A lens with no distortion, centred on the image.
  static Camera ideal(int width, int height, double focal_px);

  [[nodiscard]] const LensModel& lensModel() const { return LensModel::of(model); }
  [[nodiscard]] bool isFisheye() const { return model == LensModel::Kind::kEquidistant; }

  /// The pixel of a point of the plane z = 1, with no test that the lens reaches it.
  [[nodiscard]] Vector2d pixelOf(const Vector2d& normalised) const;
  /// Nothing for a point behind the camera, or so far aside that the lens model folds it back into the image.
  [[nodiscard]] std::optional<Vector2d> project(const Vector3d& point_in_camera) const;
  /// Undistorts a pixel to normalised image coordinates, on the plane z = 1.
  [[nodiscard]] Vector2d normalise(const Vector2d& pixel) const;
  /// The derivative of the pixel by the point of the plane z = 1.
  [[nodiscard]] Matrix2d pixelJacobian(const Vector2d& normalised) const;
  /// False for the pixels beyond a fisheye's rim.
  [[nodiscard]] bool hasRay(const Vector2d& pixel) const;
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
    return {width, height, factor * fx, factor * fy, cx, cy, distortion, model};
  }
  /// Half the image's width, on the plane z = 1.
  [[nodiscard]] double halfWidth() const;
  /// False if the distortion folds over inside the image, so that some pixels have no ray.
  [[nodiscard]] bool isInvertible() const;
};

/// `body_from_camera` of a pan and tilt gimbal. At zero the camera looks down, and the top of the image is forward.
Quaterniond panTiltRotation(double pan, double tilt);
/// `parent_from_camera` of a gimbal that turns the line of sight from the parent's x axis; pitch -90 degrees is down.
Quaterniond lineOfSightRotation(const Vector3d& roll_pitch_yaw);

}  // namespace triptych::nav
