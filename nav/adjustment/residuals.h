#pragma once

#include <ceres/rotation.h>

#include "nav/adjustment/block.h"

/// The terms of the bundle adjustment, for Ceres's automatic derivatives.
namespace triptych::nav::residuals {

/// A pose is its position, then a rotation vector in the world that turns a reference attitude: the filter's error.
constexpr int kPoseSize = 6;
/// A lens is its focal length as a share of the prior's, the centre's shift in focal lengths, then k1, k2, p1, p2.
constexpr int kLensSize = 7;

struct Reprojection {
  Matrix3d reference_from_world;
  const Camera* prior;
  ImagePoint seen;

  template <typename T>
  bool operator()(const T* pose, const T* lens, const T* point, T* residual) const {
    const std::array<T, 3> offset{point[0] - pose[0], point[1] - pose[1], point[2] - pose[2]};
    const std::array<T, 3> turn_back{-pose[3], -pose[4], -pose[5]};
    Eigen::Matrix<T, 3, 1> turned;
    ceres::AngleAxisRotatePoint(turn_back.data(), offset.data(), turned.data());
    const Eigen::Matrix<T, 3, 1> in_camera = reference_from_world * turned;
    const std::array<T, 5> distortion{lens[3], lens[4], lens[5], lens[6], T(prior->distortion[4])};
    const auto [x, y] = distort<T>(distortion.data(), in_camera.x() / in_camera.z(), in_camera.y() / in_camera.z());
    residual[0] = (prior->fx * (lens[0] * x + lens[1]) + (prior->cx - seen.pixel.x())) / seen.sigma_px;
    residual[1] = (prior->fy * (lens[0] * y + lens[2]) + (prior->cy - seen.pixel.y())) / seen.sigma_px;
    return true;
  }
};

struct Position {
  PositionPrior prior;

  template <typename T>
  bool operator()(const T* pose, T* residual) const {
    for (int axis = 0; axis < 3; ++axis)
      residual[axis] = (pose[axis] - prior.position[axis]) / (axis < 2 ? prior.sigma_h : prior.sigma_v);
    return true;
  }
};

/// The vertical that telemetry sees in the camera must be the world's. This holds whatever the heading.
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

/// Twice the sine of half the heading's miss, which is smooth all the way round.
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
