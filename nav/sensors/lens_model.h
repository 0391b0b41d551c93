#pragma once

#include <array>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// A lens distortion model. It maps a point of the plane z = 1 to its distorted position, also in normalised
/// coordinates.
class LensModel {
 public:
  enum class Kind {
    kRadialTangential,  ///< OpenCV's pinhole. Its coefficients are k1, k2, p1, p2 and k3.
    kEquidistant,       ///< OpenCV's fisheye, or Kannala-Brandt. Its coefficients are k1 to k4.
  };
  using Coefficients = std::array<double, 5>;
  /// As `flight.yaml` has them, in the order of `Kind`.
  static constexpr std::array kNames{"radtan", "equidistant"};

  static const LensModel& of(Kind kind);
  virtual ~LensModel() = default;

  [[nodiscard]] virtual Vector2d distort(const Coefficients& k, const Vector2d& point) const = 0;
  /// The inverse. A place beyond the model's rim gives the nearest point on it.
  [[nodiscard]] virtual Vector2d undistort(const Coefficients& k, const Vector2d& distorted) const = 0;
  /// The Jacobians of `distort`, by the point and by the first four coefficients.
  [[nodiscard]] virtual Matrix2d byPoint(const Coefficients& k, const Vector2d& point) const = 0;
  [[nodiscard]] virtual Eigen::Matrix<double, 2, 4> byCoefficients(const Vector2d& point) const = 0;
  /// Whether the distorted radius grows with the true one all the way out to this point.
  [[nodiscard]] virtual bool isMonotonicTo(const Coefficients& k, const Vector2d& point) const = 0;
  /// The radius on the plane z = 1 beyond which no ray is used.
  [[nodiscard]] virtual double rim() const = 0;
  /// The prior sigmas of the first four coefficients, for a lens that is not calibrated.
  [[nodiscard]] virtual Eigen::Vector4d coefficientSigmas() const = 0;
};

}  // namespace triptych::nav
