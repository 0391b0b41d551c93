#pragma once

#include "nav/graph/block.h"
#include "nav/solver/linear_term.h"

namespace triptych::nav {

/// A pose is its position, then a rotation vector in the world that turns a reference attitude: the filter's error.
constexpr int kPoseSize = 6;
/// A lens is fx, cx, cy, the first four coefficients of its distortion and the shutter's readout time. The rest of it
/// stays as its prior has it.
constexpr int kLensSize = 8;
using LensVector = Eigen::Matrix<double, kLensSize, 1>;

LensVector lensVectorOf(const Camera& camera, double readout_s);
Camera cameraOf(const LensVector& lens, const Camera& prior);

struct ViewUnknowns {
  Unknown pose;
  Unknown lens;
  Unknown readout_turn;  ///< Empty unless the block fits it.
};

/// A point's pixel, with its Jacobians.
struct LinearPixel {
  Vector2d pixel;
  Eigen::Matrix<double, 2, 3> by_point;
  Eigen::Matrix<double, 2, kPoseSize> by_pose;
  Eigen::Matrix<double, 2, kLensSize> by_lens;
  Eigen::Matrix<double, 2, 6> by_readout_turn;
};

/// The projection into a view, at the values that its unknowns had when this was made.
class ViewProjection {
 public:
  /// The view's attitude is the reference.
  ViewProjection(const View& view, const Camera& prior, const ViewUnknowns& unknowns);

  [[nodiscard]] Vector2d pixelOf(const Vector3d& point) const;
  /// The last two Jacobians are set only `with_camera`.
  [[nodiscard]] LinearPixel linearise(const Vector3d& point, bool with_camera) const;

 private:
  Camera camera_;
  Vector3d position_;
  Matrix3d from_world_;
  Matrix3d rotation_by_turn_;
  Shutter motion_;
  Shutter shutter_;
  bool is_rolling_;
};

}  // namespace triptych::nav
