#include "app/pipeline/graph/estimation.h"

#include "app/pipeline/graph/graph_results.h"

namespace triptych::app {

void Estimation::solve() {
  complete();
  std::vector<std::vector<double>> times;
  for (const GraphPart& part : parts_)
    std::ranges::transform(part.run->results().solution.filtered, std::back_inserter(times.emplace_back()),
                           &nav::TrajectoryPoint::t);
  Progress& progress = parts_.front().job().progress;
  progress.begin(graph_.hasImu() ? "Smoothing" : "Adjusting frames", nav::kSolutionSteps);
  nav::Solved solved = nav::solve(graph_, times, progress);
  review(solved);
  for (const GraphPart& part : parts_) takeSolved(part, graph_, solved);
  conclude();
}

}  // namespace triptych::app
