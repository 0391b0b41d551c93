#pragma once

#include <functional>
#include <span>
#include <vector>

#include "nav/geometry/algebra.h"

/// Two-view geometry on matches that RANSAC has verified already.
namespace triptych::nav {

/// One point's unit rays, each in its own camera's axes.
struct RayPair {
  Vector3d first;
  Vector3d second;
};

struct EpipolarFit {
  Vector3d direction;         ///< Of the second camera from the first, in the first's axes.
  VectorXd residuals;         ///< Sampson distances in sigmas, shrunk so that their squares are Cauchy's loss.
  double share_in_front = 0;  ///< Of the points, in front of both cameras.
};

/// The baseline that fits best, given the rotation. `sigma` is a ray's (rad), and the loss bends at `knee` sigmas.
EpipolarFit fitBaseline(std::span<const RayPair> rays, const Quaterniond& first_from_second, double sigma, double knee);

struct Minimum {
  VectorXd unknowns;
  double cost = 0;
};

/// Levenberg-Marquardt on a few unknowns, with numerical derivatives.
Minimum minimise(const std::function<VectorXd(const VectorXd&)>& residuals_at, VectorXd start, int iterations);

}  // namespace triptych::nav
