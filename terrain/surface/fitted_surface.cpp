#include "terrain/surface/fitted_surface.h"

#include <Eigen/SparseCholesky>

#include "nav/geometry/statistics.h"

namespace triptych::terrain {
namespace {

constexpr double kMostNodes = 40000;
constexpr int kMarginNodes = 4;

/// The normal equations of weighted linear conditions on the nodes' heights.
class NodeEquations {
 public:
  explicit NodeEquations(Eigen::Index nodes) : right_(VectorXd::Zero(nodes)) {}

  template <typename Nodes, typename Factors>
  void add(const Nodes& nodes, const Factors& factors, double value, double weight) {
    for (int i = 0; i < nodes.size(); ++i) {
      right_[nodes[i]] += weight * factors[i] * value;
      for (int j = 0; j < nodes.size(); ++j) {
        if (nodes[j] <= nodes[i]) entries_.emplace_back(nodes[i], nodes[j], weight * factors[i] * factors[j]);
      }
    }
  }

  [[nodiscard]] VectorXd solve() const {
    Eigen::SparseMatrix<double> lower(right_.size(), right_.size());
    lower.setFromTriplets(entries_.begin(), entries_.end());
    return Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(lower).solve(right_);
  }

 private:
  std::vector<Eigen::Triplet<double>> entries_;
  VectorXd right_;
};

/// Resists bending, and weakly resists slope so that the surface levels off where there are no points.
void addStiffness(NodeEquations& equations, const Eigen::Array2i& size) {
  constexpr double kBending = 2;
  constexpr double kStretching = 0.1;
  for (int node = 0; node < size.prod(); ++node) {
    const Eigen::Array2i at(node % size.x(), node / size.x());
    for (const int axis : {0, 1}) {
      const int step = axis == 0 ? 1 : size.x();
      if (at[axis] >= 1) equations.add(Eigen::Array2i(node - step, node), Vector2d(1, -1), 0, kStretching);
      if (at[axis] >= 2)
        equations.add(Eigen::Array3i(node - 2 * step, node - step, node), Vector3d(1, -2, 1), 0, kBending);
    }
  }
}

}  // namespace

FittedSurface::FittedSurface(const nav::WorldFrame& world, std::span<const Vector3d> points, double finest_m)
    : world_(world) {
  std::vector<Vector2d> places;
  std::vector<double> heights;
  std::array<std::vector<double>, 2> coordinates;
  for (const Vector3d& point : points) {
    const nav::Geodetic place = world.toGeodetic(point);
    places.push_back(world_.toPlan(place));
    heights.push_back(place.height_m);
    for (const int axis : {0, 1}) coordinates[axis].push_back(places.back()[axis]);
  }
  constexpr double kStrayShare = 0.001;  // Distant outliers must not coarsen the grid.
  const auto bound = [&](double share) {
    return Vector2d(nav::quantile(coordinates[0], share), nav::quantile(coordinates[1], share));
  };
  const Vector2d extent = bound(1 - kStrayShare) - bound(kStrayShare);
  const double nodes = std::min(kMostNodes, static_cast<double>(points.size()));
  spacing_ = std::max({finest_m, std::sqrt(extent.prod() / nodes), extent.maxCoeff() / nodes});
  corner_ = bound(kStrayShare).array() - kMarginNodes * spacing_;
  size_ = (extent / spacing_).array().cast<int>() + 2 * kMarginNodes + 2;

  std::vector<Stencil> stencils;
  stencils.reserve(places.size());
  for (const Vector2d& place : places) stencils.push_back(stencilAt(place));
  fit(stencils, heights);
}

void FittedSurface::fit(std::span<const Stencil> stencils, const std::vector<double>& heights) {
  constexpr int kRounds = 5;
  heights_ = VectorXd::Constant(size_.prod(), nav::median(heights));
  for (int round = 0; round < kRounds; ++round) {
    std::vector<double> residuals;
    for (std::size_t i = 0; i < stencils.size(); ++i) residuals.push_back(std::abs(heights[i] - heightOf(stencils[i])));
    const double knee = std::max(3 * nav::quantile(residuals, 0.75), spacing_ / 10);  // The scale of the Cauchy loss.
    NodeEquations equations(heights_.size());
    addStiffness(equations, size_);
    for (std::size_t i = 0; i < stencils.size(); ++i)
      equations.add(stencils[i].nodes, stencils[i].weights, heights[i], 1 / (1 + square(residuals[i] / knee)));
    heights_ = equations.solve();
  }
}

FittedSurface::Stencil FittedSurface::stencilAt(const Vector2d& north_east) const {
  const Eigen::Array2d at = ((north_east - corner_) / spacing_).array().max(0).min(size_.cast<double>() - 1.000001);
  const Eigen::Array2i first = at.cast<int>();
  const Eigen::Array2d far = at - first.cast<double>();
  const Eigen::Array2d near = 1 - far;
  const int node = first.y() * size_.x() + first.x();
  return {{node, node + 1, node + size_.x(), node + size_.x() + 1},
          {near.x() * near.y(), far.x() * near.y(), near.x() * far.y(), far.x() * far.y()}};
}

double FittedSurface::heightOf(const Stencil& stencil) const {
  return (heights_(stencil.nodes).array() * stencil.weights).sum();
}

std::optional<double> FittedSurface::heightAt(const nav::Geodetic& place) const {
  return heightOf(stencilAt(world_.toPlan(place)));
}

}  // namespace triptych::terrain
