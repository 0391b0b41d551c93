#include "nav/maps/relief.h"

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

ReliefPoint meanOf(const std::vector<const ReliefPoint*>& points, double cell_m) {
  constexpr double kStraySigmas = 3;
  constexpr double kTypicalRise = 0.25;  // Within a cell, as a share of its side.
  std::vector<double> downs;
  for (const ReliefPoint* point : points) downs.push_back(point->position.z());
  const double typical = median(std::move(downs));
  ReliefPoint mean{Vector3d::Zero(), Matrix3d::Zero(), MatrixXd::Zero(3, points.front()->by_error.cols())};
  double total = 0;
  for (const ReliefPoint* point : points) {
    const double variance = point->noise(2, 2) + 1e-6;
    if (std::abs(point->position.z() - typical) > kStraySigmas * std::sqrt(variance) + kTypicalRise * cell_m) continue;
    mean.position += point->position / variance;
    mean.noise += point->noise / square(variance);
    mean.by_error += point->by_error / variance;
    total += 1 / variance;
  }
  return {mean.position / total, mean.noise / square(total), mean.by_error / total};
}

}  // namespace

Vector3d Relief::centre() const {
  Vector3d sum = Vector3d::Zero();
  for (const ReliefPoint& point : points) sum += point.position;
  return sum / points.size();
}

MatrixXd Relief::centreByError() const {
  MatrixXd sum = MatrixXd::Zero(3, covariance.cols());
  for (const ReliefPoint& point : points) sum += point.by_error;
  return sum / points.size();
}

double Relief::spread() const {
  const MatrixXd level = centreByError().topRows(2);
  return worstSigma(level * covariance * level.transpose());
}

std::vector<ReliefPoint> mergedByCell(const std::vector<ReliefPoint>& points, double cell_m) {
  std::map<Cell, std::vector<const ReliefPoint*>> cells;
  for (const ReliefPoint& point : points) cells[cellOf(point.position, cell_m)].push_back(&point);
  std::vector<ReliefPoint> merged;
  merged.reserve(cells.size());
  for (const auto& entry : cells) merged.push_back(meanOf(entry.second, cell_m));
  return merged;
}

double worstSigma(const Matrix2d& covariance) {
  const double half_difference = (covariance(0, 0) - covariance(1, 1)) / 2;
  return std::sqrt(std::max(covariance.trace() / 2 + std::hypot(half_difference, covariance(0, 1)), 0.0));
}

}  // namespace triptych::nav
