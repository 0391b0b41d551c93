#pragma once

#include <map>

#include "nav/graph/aid_factors.h"

namespace triptych::nav {

/// Barometric heights above the take-off, as photos record them. With no GNSS, nothing else shows a block's level.
class TakeOffHeights : public AidFactors {
 public:
  /// Each sortie's take-off has an unknown height.
  void add(int view, int sortie, double height_m) { by_sortie_[sortie].emplace_back(view, height_m); }

  [[nodiscard]] std::size_t unknownCount() const override { return by_sortie_.size(); }
  void addTo(GraphProblem& problem) const override;

 private:
  std::map<int, std::vector<std::pair<int, double>>> by_sortie_;
};

}  // namespace triptych::nav
