#pragma once

#include <ceres/cost_function.h>

#include "nav/graph/block.h"

namespace triptych::nav {

/// A pose is its position, then a rotation vector in the world that turns a reference attitude: the filter's error.
constexpr int kPoseSize = 6;
/// A lens is fx, cx, cy, the first four coefficients of its distortion and the shutter's readout time. The rest of it
/// stays as its prior has it.
constexpr int kLensSize = 8;
using LensVector = Eigen::Matrix<double, kLensSize, 1>;

LensVector lensVectorOf(const Camera& camera, double readout_s);
Camera cameraOf(const LensVector& lens, const Camera& prior);

/// The reprojection residual of an image point, in sigmas. Its parameter blocks are the pose, the lens, the point
/// and, with `fits_turn`, the view's `readout_turn`.
class ReprojectionCost : public ceres::CostFunction {
 public:
  /// The view's attitude is the reference. The first two must outlive the cost.
  ReprojectionCost(const View& view, const Camera& prior, const Vector2d& pixel, double sigma_px,
                   bool fits_turn = false);

  bool Evaluate(const double* const* blocks, double* residual, double** jacobians) const override;

 private:
  const View& view_;
  const Camera& prior_;
  Vector2d pixel_;
  double weight_;
  bool fits_turn_;
};

}  // namespace triptych::nav
