#pragma once

#include <ceres/rotation.h>

#include "nav/graph/block.h"

/// Attitude priors from telemetry, as functors for Ceres's automatic differentiation.
namespace triptych::nav::residuals {

/// The tilt residual: the vertical that telemetry gives, against the world's. It does not depend on heading.
struct Tilt {
  Quaterniond reference_from_prior;
  double sigma;

  template <typename T>
  bool operator()(const T* pose, T* residual) const {
    const Eigen::Matrix<T, 3, 1> vertical = (reference_from_prior * Vector3d::UnitZ()).cast<T>();
    std::array<T, 3> turned;
    ceres::AngleAxisRotatePoint(pose + 3, vertical.data(), turned.data());
    residual[0] = turned[0] / sigma;
    residual[1] = turned[1] / sigma;
    return true;
  }
};

/// The heading residual, as twice the sine of half the angle, which is smooth all the way round.
struct Heading {
  Quaterniond reference_from_prior;
  double sigma;

  template <typename T>
  bool operator()(const T* pose, T* residual) const {
    std::array<T, 4> turn;  // w, x, y, z
    ceres::AngleAxisToQuaternion(pose + 3, turn.data());
    const Quaterniond& q = reference_from_prior;
    residual[0] = 2.0 * (turn[0] * q.z() + turn[1] * q.y() - turn[2] * q.x() + turn[3] * q.w()) / sigma;
    return true;
  }
};

}  // namespace triptych::nav::residuals
