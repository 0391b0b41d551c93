#include "nav/sensors/lens_model.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace triptych::nav {
namespace {

/// Monotonicity is tested at these shares of the squared radius.
constexpr std::array kRadiusShares{1.0, 0.6, 0.35, 0.2, 0.1};
constexpr int kNewtonSteps = 20;

class RadialTangential : public LensModel {
 public:
  [[nodiscard]] Vector2d distort(const Coefficients& k, const Vector2d& point) const override {
    const double x = point.x();
    const double y = point.y();
    const double r2 = point.squaredNorm();
    const double radial = 1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]));
    return {x * radial + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x),
            y * radial + k[2] * (r2 + 2 * y * y) + 2 * k[3] * x * y};
  }

  [[nodiscard]] Vector2d undistort(const Coefficients& k, const Vector2d& distorted) const override {
    Vector2d point = distorted;
    for (int step = 0; step < kNewtonSteps; ++step) {
      const Vector2d residual = distorted - distort(k, point);
      if (residual.squaredNorm() < 1e-22) break;
      const Matrix2d jacobian = byPoint(k, point);
      if (jacobian.determinant() <= 0) break;
      point += jacobian.inverse() * residual;
    }
    return point;
  }

  [[nodiscard]] Matrix2d byPoint(const Coefficients& k, const Vector2d& point) const override {
    const auto& [k1, k2, p1, p2, k3] = k;
    const double x = point.x();
    const double y = point.y();
    const double r2 = point.squaredNorm();
    const double radial = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
    const double radial_by_r2 = k1 + r2 * (2 * k2 + r2 * 3 * k3);
    const double cross = 2 * (x * y * radial_by_r2 + p1 * x + p2 * y);
    Matrix2d jacobian;
    jacobian << radial + 2 * x * x * radial_by_r2 + 2 * p1 * y + 6 * p2 * x, cross,  //
        cross, radial + 2 * y * y * radial_by_r2 + 6 * p1 * y + 2 * p2 * x;
    return jacobian;
  }

  [[nodiscard]] Eigen::Matrix<double, 2, 4> byCoefficients(const Vector2d& point) const override {
    const double r2 = point.squaredNorm();
    const double mixed = 2 * point.prod();
    Eigen::Matrix<double, 2, 4> jacobian;
    jacobian << r2 * point, r2 * r2 * point, Vector2d(mixed, r2 + 2 * square(point.y())),
        Vector2d(r2 + 2 * square(point.x()), mixed);
    return jacobian;
  }

  [[nodiscard]] bool isMonotonicTo(const Coefficients& k, const Vector2d& point) const override {
    return std::ranges::all_of(kRadiusShares, [&](double share) {
      const double s = share * point.squaredNorm();
      return 1 + s * (3 * k[0] + s * (5 * k[1] + s * 7 * k[4])) > 0;
    });
  }

  [[nodiscard]] double rim() const override { return std::numeric_limits<double>::infinity(); }
  [[nodiscard]] Eigen::Vector4d coefficientSigmas() const override { return {0.1, 0.05, 0.002, 0.002}; }
};

/// The distorted radius is an odd polynomial in the ray's angle from the axis.
class Equidistant : public LensModel {
 public:
  [[nodiscard]] Vector2d distort(const Coefficients& k, const Vector2d& point) const override {
    const double r = radiusOf(point);
    return point * (radiusAt(k, std::atan(r)) / r);
  }

  [[nodiscard]] Vector2d undistort(const Coefficients& k, const Vector2d& distorted) const override {
    const double r = radiusOf(distorted);
    double angle = std::min(r, kWidestAngle);
    for (int step = 0; step < kNewtonSteps && slopeAt(k, square(angle)) > 0; ++step) {
      const double next = std::clamp(angle + (r - radiusAt(k, angle)) / slopeAt(k, square(angle)), 0.0, kWidestAngle);
      if (std::abs(std::exchange(angle, next) - next) < 1e-12) break;
    }
    return distorted * (std::tan(angle) / r);
  }

  [[nodiscard]] Matrix2d byPoint(const Coefficients& k, const Vector2d& point) const override {
    const double r = radiusOf(point);
    const double angle = std::atan(r);
    const double across = radiusAt(k, angle) / r;
    const double along = slopeAt(k, square(angle)) / (1 + r * r);
    return across * Matrix2d::Identity() + (along - across) / (r * r) * point * point.transpose();
  }

  [[nodiscard]] Eigen::Matrix<double, 2, 4> byCoefficients(const Vector2d& point) const override {
    const double r = radiusOf(point);
    const double angle = std::atan(r);
    const double s = square(angle);
    return point * (angle / r) * Eigen::RowVector4d(s, s * s, s * s * s, s * s * s * s);
  }

  [[nodiscard]] bool isMonotonicTo(const Coefficients& k, const Vector2d& point) const override {
    const double s = square(std::atan(point.norm()));
    return std::ranges::all_of(kRadiusShares, [&](double share) { return slopeAt(k, share * s) > 0; });
  }

  [[nodiscard]] double rim() const override { return std::tan(kWidestAngle); }
  [[nodiscard]] Eigen::Vector4d coefficientSigmas() const override { return {0.05, 0.02, 0.01, 0.002}; }

 private:
  /// Matching and the filter work on the plane z = 1, which stretches without bound towards 90 degrees.
  static constexpr double kWidestAngle = radians(80);

  static double radiusOf(const Vector2d& point) { return std::max(point.norm(), 1e-9); }
  static double radiusAt(const Coefficients& k, double angle) {
    const double s = square(angle);
    return angle * (1 + s * (k[0] + s * (k[1] + s * (k[2] + s * k[3]))));
  }
  /// `s` is the squared angle.
  static double slopeAt(const Coefficients& k, double s) {
    return 1 + s * (3 * k[0] + s * (5 * k[1] + s * (7 * k[2] + s * 9 * k[3])));
  }
};

const RadialTangential kRadialTangentialModel;
const Equidistant kEquidistantModel;

}  // namespace

const LensModel& LensModel::of(Kind kind) {
  if (kind == Kind::kEquidistant) return kEquidistantModel;
  return kRadialTangentialModel;
}

}  // namespace triptych::nav
