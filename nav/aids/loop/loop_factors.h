#pragma once

#include <optional>
#include <vector>

#include "nav/graph/aid_factors.h"

namespace triptych::nav {

/// A loop closure, or a triplet across vehicles. Its tracks observe a copy (*twin*) of the last view, which one factor
/// joins to the real view, so the closure can be tested as a whole.
struct Closure {
  int view = 0;
  int twin = 0;
  std::optional<double> contradicted_by_m;  ///< It is then left out.
};

class LoopFactors : public AidFactors {
 public:
  /// Adds a closure that ends at a view, and returns the twin that its tracks are to name.
  int close(Block& block, int view);
  [[nodiscard]] const std::vector<Closure>& closures() const { return closures_; }

  void relinearise(FactorGraph& graph) override;
  void addTo(GraphProblem& problem) const override;
  /// Marks the closures that the rest contradicts, and takes their tracks out.
  bool dropFaults(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) override;

 private:
  void markIgnored(const FactorGraph& graph);
  void markStraining(const FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress);

  std::vector<Closure> closures_;
};

}  // namespace triptych::nav
