#pragma once

#include "nav/sensors/camera.h"

namespace triptych::mosaic {

/// The prediction for guided matching: where navigation expects one frame's ground to lie in another.
struct Guide {
  Matrix3d second_from_first;  ///< A homography between the planes z = 1.
  double radius_px = 0;        ///< How far off that may be, in the second frame.
};

/// Two frames to be matched. Without a guide, any feature may match any other.
struct PairGeometry {
  nav::Camera first;
  nav::Camera second;
  std::optional<Guide> guide;
  bool is_quick = false;  ///< Whether only the largest features are compared, for a first placing.

  /// Needs a guide. Nothing for ground that the second camera faces away from.
  [[nodiscard]] std::optional<Vector2d> predict(const Vector2d& first_pixel) const;
  /// The share of the first frame that is expected in the second. Needs a guide.
  [[nodiscard]] double overlap() const;
};

/// How well the second pose is known against the first.
struct PoseSigmas {
  double position_m = 0;
  double attitude = 0;
};

/// Cached matches are keyed by their guide. Rounding it, by far less than its radius, lets a rerun find them although
/// an edit has moved the poses a little.
Guide rounded(const Guide& guide, const nav::Camera& camera);

/// A guide for a scene near a plane. Its radius allows for the poses' uncertainty and for relief.
Guide guideOver(const nav::Plane& plane, const nav::Pose& world_from_first, const nav::Pose& world_from_second,
                const nav::Camera& second, const PoseSigmas& uncertainty);

}  // namespace triptych::mosaic
