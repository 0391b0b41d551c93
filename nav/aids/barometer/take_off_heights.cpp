#include "nav/aids/barometer/take_off_heights.h"

#include "nav/geometry/statistics.h"
#include "nav/graph/graph_problem.h"

namespace triptych::nav {

void TakeOffHeights::addTo(GraphProblem& problem) const {
  constexpr double kSigma = 1.5;        // m
  constexpr double kMostAveraged = 16;  // A barometer drifts, so more readings than this add nothing.
  const FactorGraph& graph = problem.graph();
  const std::vector<int> counts = pointsPerView(graph.block);
  for (auto [sortie, heights] : by_sortie_) {
    std::erase_if(heights, [&](const auto& entry) { return counts[entry.first] == 0; });
    if (heights.size() < 2) continue;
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

}  // namespace triptych::nav
