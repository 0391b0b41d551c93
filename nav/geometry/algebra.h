#pragma once

#include <cmath>  // Qt 6.4's moc cannot parse <numbers> as a file's first header.
#include <numbers>

#ifndef Q_MOC_RUN  // moc does not need these headers, and they would take most of its time.
#include <Eigen/Core>
#include <Eigen/Geometry>
#endif

namespace triptych {

using Eigen::Matrix2d;
using Eigen::Matrix3d;
using Eigen::MatrixXd;
using Eigen::Quaterniond;
using Eigen::Vector2d;
using Eigen::Vector3d;
using Eigen::VectorXd;
using Matrix6d = Eigen::Matrix<double, 6, 6>;
using Vector6d = Eigen::Matrix<double, 6, 1>;

constexpr double kPi = std::numbers::pi;
constexpr double radians(double angle_deg) {
  return angle_deg * kPi / 180;
}
constexpr double degrees(double angle_rad) {
  return angle_rad * 180 / kPi;
}
constexpr double square(double value) {
  return value * value;
}

}  // namespace triptych
