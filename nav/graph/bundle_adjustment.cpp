#include "nav/graph/bundle_adjustment.h"

#include "nav/graph/graph_problem.h"

namespace triptych::nav {

void adjust(Block& block, const AdjustmentOptions& options, const Progress& progress) {
  if (block.points.empty()) return;
  GraphProblem problem(block, options);
  problem.solve(progress);
  problem.copyTo(block);
}

}  // namespace triptych::nav
