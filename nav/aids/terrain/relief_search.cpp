#include "nav/aids/terrain/relief_search.h"

#include "nav/geometry/dense_solvers.h"
#include "nav/maps/robust_fit.h"

namespace triptych::nav {
namespace {

constexpr double kRegionSigmas = 3.5;  // In two dimensions, this holds as much as three do in one.

Eigen::AlignedBox2d areaOf(const WorldFrame& world, const Relief& relief) {
  const Geodetic centre = world.toGeodetic(relief.centre());
  Eigen::AlignedBox2d area;
  for (const ReliefPoint& point : relief.points) area.extend(offsetFrom(centre, world.toGeodetic(point.position)));
  return area;
}

}  // namespace

/// A relief, preprocessed for comparison at many places.
struct ReliefSearch::Comparison {
  std::vector<Eigen::Array2d> nodes;  ///< Where the points lie on the lattice.
  Eigen::VectorXf heights;
  Eigen::VectorXf whitening;
  Eigen::MatrixXf shapes;     ///< Orthonormal modes of the whitened heights' correlated error.
  Eigen::VectorXf variances;  ///< Of each.
  double cost_by_chance = 0;  ///< The sigma by which the model's own noise varies the cost from place to place.
};

ReliefSearch::ReliefSearch(const TerrainMap& map, const WorldFrame& world, const Relief& relief)
    : ReliefSearch(map, world, relief.centre(), areaOf(world, relief), relief.spread()) {}

ReliefSearch::ReliefSearch(const TerrainMap& map, const WorldFrame& world, const Vector3d& centre,
                           const Eigen::AlignedBox2d& area, double spread_m)
    : map_(map),
      world_(world),
      origin_(world.toGeodetic(centre)),
      level_from_world_(world.worldFromNed(centre).conjugate()) {
  constexpr double kMostSteps = 100;
  constexpr double kMostNodesAcross = 400;
  const double radius = kRegionSigmas * spread_m;
  step_ = std::max({map.grain() / 2, radius / kMostSteps, area.sizes().maxCoeff() / kMostNodesAcross});
  steps_ = static_cast<int>(std::ceil(radius / step_)) + 1;
  corner_ = area.min().array() - (steps_ + 1) * step_;
  const Eigen::Array2i size = (area.sizes() / step_).array().cast<int>() + 2 * steps_ + 5;
  heights_.resize(size.x(), size.y());
  for (int east = 0; east < size.y(); ++east) {
    for (int north = 0; north < size.x(); ++north) {
      const auto height = map.surface->heightAt(movedBy(origin_, corner_ + step_ * Vector2d(north, east)));
      heights_(north, east) =
          height ? static_cast<float>(*height - origin_.height_m) : std::numeric_limits<float>::quiet_NaN();
    }
  }
}

ReliefSearch::Comparison ReliefSearch::compare(const Relief& relief, double slope) const {
  constexpr double kNegligibleVariance = 0.2;
  const Eigen::Index count = std::ssize(relief.points);
  const MatrixXd root = rootOf(relief.covariance);
  const MatrixXd common = (level_from_world_ * relief.centreByError() * root).topRows(2);
  const Eigen::Array2d last = Eigen::Array2d(heights_.rows(), heights_.cols()) - steps_ - 2;
  Comparison result{{}, Eigen::VectorXf(count), Eigen::VectorXf(count)};
  MatrixXd by_unit(count, root.cols());
  for (Eigen::Index i = 0; i < count; ++i) {
    const ReliefPoint& point = relief.points[i];
    const Geodetic place = world_.toGeodetic(point.position);
    const MatrixXd moves = level_from_world_ * point.by_error * root;
    const double aside = (moves.topRows(2) - common).squaredNorm() + point.noise.topLeftCorner<2, 2>().trace();
    const double variance = square(map_.sigma_m) + point.noise(2, 2) + square(slope) * (aside / 2 + square(step_) / 12);
    result.nodes.emplace_back(((offsetFrom(origin_, place) - corner_) / step_).array().max(steps_).min(last));
    result.heights[i] = static_cast<float>(place.height_m - origin_.height_m);
    result.whitening[i] = static_cast<float>(1 / std::sqrt(variance));
    by_unit.row(i) = moves.row(2) / std::sqrt(variance);
    result.cost_by_chance += 2 * square(square(map_.sigma_m) / variance);
  }
  result.cost_by_chance = std::sqrt(result.cost_by_chance);
  const SymmetricEigen axes = symmetricEigenOf(by_unit.transpose() * by_unit);
  const Eigen::Index rank = (axes.values.array() > kNegligibleVariance).count();
  const VectorXd variances = axes.values.tail(rank);
  result.shapes =
      (by_unit * axes.vectors.rightCols(rank) * variances.cwiseSqrt().cwiseInverse().asDiagonal()).cast<float>();
  result.variances = variances.cast<float>();
  return result;
}

/// The costs of `count` places in a line northwards, counted in steps from the predicted one.
Eigen::ArrayXf ReliefSearch::costsAlong(const Comparison& comparison, int east, int from_north, int count) const {
  constexpr float kMostCost = 25;    // For one point, so that a few outliers decide nothing.
  constexpr float kUnknownCost = 2;  // More than a fit, so that a void does not attract.
  const Eigen::Index points = comparison.heights.size();
  Eigen::ArrayXXf residuals(count, points);
  for (Eigen::Index i = 0; i < points; ++i) {
    const Eigen::Array2i node = comparison.nodes[i].cast<int>();
    const Eigen::Array2f part = (comparison.nodes[i] - node.cast<double>()).cast<float>();
    const auto line = [&](int up, int aside) {
      return heights_.col(node.y() + east + aside).segment(node.x() + from_north + up, count);
    };
    residuals.col(i) = (1 - part.y()) * ((1 - part.x()) * line(0, 0) + part.x() * line(1, 0)) +
                       part.y() * ((1 - part.x()) * line(0, 1) + part.x() * line(1, 1)) - comparison.heights[i];
  }
  const Eigen::Array<bool, -1, -1> is_unknown = residuals.isNaN();
  const Eigen::ArrayXf unknown = is_unknown.cast<float>().rowwise().sum();
  const Eigen::ArrayXf known = static_cast<float>(points) - unknown;
  const Eigen::ArrayXf typical = is_unknown.select(0, residuals).rowwise().sum() / known.max(1);
  Eigen::MatrixXf whitened =
      is_unknown.select(typical.replicate(1, points), residuals).matrix() * comparison.whitening.asDiagonal();
  const Eigen::VectorXf shares = comparison.variances.array() / (1 + comparison.variances.array());
  const Eigen::MatrixXf taken = whitened * comparison.shapes * shares.asDiagonal();
  whitened.noalias() -= taken * comparison.shapes.transpose();
  const Eigen::ArrayXf costs =
      is_unknown.select(kUnknownCost, whitened.array().square().min(kMostCost)).rowwise().sum() +
      (taken.cwiseAbs2() * comparison.variances.cwiseInverse()).array();
  return (known < unknown).select(std::numeric_limits<float>::infinity(), costs);
}

ReliefMatch ReliefSearch::find(const Relief& relief, double slope) const {
  constexpr double kLeastMargin = 14;  // One chance in a thousand, for two coordinates.
  const Comparison comparison = compare(relief, slope);
  const MatrixXd by_error = (level_from_world_ * relief.centreByError()).topRows(2);
  const Matrix2d prior = by_error * relief.covariance * by_error.transpose() + square(step_ / 2) * Matrix2d::Identity();
  const Matrix2d information = prior.inverse();
  std::vector<std::pair<Vector2d, double>> places;
  for (int east = -steps_; east <= steps_; ++east) {
    const double left = square(kRegionSigmas) - square(east * step_) / prior(1, 1);
    if (left < 0) continue;
    const double middle = east * prior(0, 1) / prior(1, 1);
    const double half = std::sqrt(left / information(0, 0)) / step_;
    const int from = std::max(-steps_, static_cast<int>(std::ceil(middle - half)));
    const int count = std::min(steps_, static_cast<int>(std::floor(middle + half))) - from + 1;
    if (count <= 0) continue;
    const Eigen::ArrayXf costs = costsAlong(comparison, east, from, count);
    for (int i = 0; i < count; ++i) {
      const Vector2d offset = step_ * Vector2d(from + i, east);
      places.emplace_back(offset, costs[i] + offset.dot(information * offset));
    }
  }
  const auto& [best, cost] = *std::ranges::min_element(places, {}, [](const auto& place) { return place.second; });
  const double misfit = std::max(cost / static_cast<double>(relief.points.size()), 1.0);
  ReliefMatch match{relief.covariance * by_error.transpose() * information * best, cost,
                    misfit * (kLeastMargin + 2 * comparison.cost_by_chance)};
  for (const auto& [offset, other] : places) {
    if (other <= cost + match.margin) match.reach_m = std::max(match.reach_m, (offset - best).norm());
  }
  return match;
}

}  // namespace triptych::nav
