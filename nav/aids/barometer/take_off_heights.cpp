#include "nav/aids/barometer/take_off_heights.h"

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/graph_problem.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {
namespace {

bool keepsOneHeight(const Block& block) {
  constexpr int kFewestViews = 8;
  constexpr double kLeastWidth = 0.1;  // As a sigma, over the range to the ground. So is the next.
  constexpr double kMostThickness = 0.03;
  constexpr double kMostTilt = radians(8);
  const std::vector<int> counts = pointsPerView(block);
  Matrix3d squares = Matrix3d::Zero();
  Vector3d sum = Vector3d::Zero();
  double tied = 0;
  for (std::size_t view = 0; view < counts.size(); ++view) {
    if (counts[view] == 0) continue;
    const Vector3d& position = block.views[view].world_from_camera.position;
    squares += position * position.transpose();
    sum += position;
    ++tied;
  }
  if (tied < kFewestViews) return false;
  const SymmetricEigen axes =
      symmetricEigenOf((squares - sum * sum.transpose() / tied) / tied / square(medianRange(block)));
  return axes.values[0] < square(kMostThickness) && axes.values[1] > square(kLeastWidth) &&
         std::abs(axes.vectors(2, 0)) > std::cos(kMostTilt);
}

}  // namespace

void TakeOffHeights::addTo(GraphProblem& problem) const {
  constexpr double kSigma = 1.5;        // m
  constexpr double kMostAveraged = 16;  // A barometer drifts, so more readings than this add nothing.
  const FactorGraph& graph = problem.graph();
  const std::vector<int> counts = pointsPerView(graph.block);
  for (auto [sortie, heights] : by_sortie_) {
    std::erase_if(heights, [&](const auto& entry) { return counts[entry.first] == 0; });
    if (!is_used_ || heights.size() < 2) continue;
    std::vector<double> take_offs;
    for (const auto& [view, height_m] : heights)
      take_offs.push_back(graph.world.toGeodetic(graph.block.views[view].world_from_camera.position).height_m -
                          height_m);
    const Unknown take_off = problem.allot(VectorXd::Constant(1, median(take_offs)));
    const double sigma = kSigma * std::sqrt(std::max(static_cast<double>(heights.size()) / kMostAveraged, 1.0));
    MatrixXd row = MatrixXd::Zero(1, 7);
    row(2) = row(6) = -1 / sigma;
    for (std::size_t i = 0; i < heights.size(); ++i)
      problem.add(LinearTerm::around({problem.pose(heights[i].first), take_off}, row,
                                     VectorXd::Constant(1, (take_offs[i] - take_off[0]) / sigma)),
                  true);
  }
}

bool TakeOffHeights::reweigh(Block& block, const GraphProblem& /*problem*/) {
  return !is_used_ && (is_used_ = keepsOneHeight(block));
}

}  // namespace triptych::nav
