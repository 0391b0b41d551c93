#include "nav/init/epipolar.h"

#include "nav/geometry/dense_solvers.h"

namespace triptych::nav {

// The baseline is square to a x b for every point, so it is the least eigenvector of their weighted scatter.
EpipolarFit fitBaseline(std::span<const RayPair> rays, const Quaterniond& first_from_second, double sigma,
                        double knee) {
  constexpr int kPasses = 4;
  const Matrix3d rotation = first_from_second.toRotationMatrix();
  EpipolarFit fit{Vector3d::Zero(), VectorXd::Zero(std::ssize(rays))};
  VectorXd weights = VectorXd::Ones(std::ssize(rays));
  for (int pass = 0; pass < kPasses; ++pass) {
    Matrix3d scatter = Matrix3d::Zero();
    for (Eigen::Index i = 0; i < weights.size(); ++i) {
      const Vector3d normal = rays[i].first.cross(rotation * rays[i].second);
      scatter += weights[i] * normal * normal.transpose();
    }
    fit.direction = Eigen::SelfAdjointEigenSolver<Matrix3d>().computeDirect(scatter).eigenvectors().col(0);
    for (Eigen::Index i = 0; i < weights.size(); ++i) {
      const Vector3d second = rotation * rays[i].second;
      const Vector3d across_first = fit.direction.cross(rays[i].first);
      const double variance = across_first.squaredNorm() + fit.direction.cross(second).squaredNorm() + 1e-3;
      fit.residuals[i] = across_first.dot(second) / (sigma * std::sqrt(variance));
      weights[i] = 1 / (variance * (1 + square(fit.residuals[i] / knee)));
    }
  }
  double in_front = 0;
  double behind = 0;
  for (const auto& [first, own_second] : rays) {
    const Vector3d second = rotation * own_second;
    const Vector3d normal = first.cross(second);
    const double first_range = fit.direction.cross(second).dot(normal);
    const double second_range = fit.direction.cross(first).dot(normal);
    in_front += first_range > 0 && second_range > 0 ? 1 : 0;
    behind += first_range < 0 && second_range < 0 ? 1 : 0;
  }
  const double sign = in_front >= behind ? 1 : -1;
  fit.direction *= sign;
  fit.share_in_front = std::max(in_front, behind) / static_cast<double>(rays.size());
  for (double& residual : fit.residuals)
    residual = std::copysign(knee * std::sqrt(std::log1p(square(residual / knee))), sign * residual);
  return fit;
}

Minimum minimise(const std::function<VectorXd(const VectorXd&)>& residuals_at, VectorXd start, int iterations) {
  constexpr double kStep = 1e-6;
  constexpr double kLeastGain = 1e-4;
  constexpr int kMostRetries = 6;
  VectorXd residuals = residuals_at(start);
  Minimum best{std::move(start), residuals.squaredNorm()};
  double damping = 1e-4;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    MatrixXd jacobian(residuals.size(), best.unknowns.size());
    for (Eigen::Index i = 0; i < jacobian.cols(); ++i)
      jacobian.col(i) = (residuals_at(best.unknowns + kStep * VectorXd::Unit(jacobian.cols(), i)) - residuals) / kStep;
    const MatrixXd information = jacobian.transpose() * jacobian;
    const VectorXd gradient = jacobian.transpose() * residuals;
    const double before = best.cost;
    for (int retry = 0; retry < kMostRetries && best.cost == before; ++retry) {
      MatrixXd damped = information;
      damped.diagonal() *= 1 + damping;
      const VectorXd trial = best.unknowns - ldltSolveVector(damped, gradient);
      const VectorXd trial_residuals = residuals_at(trial);
      const bool is_better = trial_residuals.squaredNorm() < before;
      damping *= is_better ? 0.1 : 20;
      if (!is_better) continue;
      residuals = trial_residuals;
      best = {trial, residuals.squaredNorm()};
    }
    if (before - best.cost < kLeastGain * before) break;
  }
  return best;
}

}  // namespace triptych::nav
