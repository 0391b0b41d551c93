#pragma once

#include <map>

#include "nav/graph/aid_factors.h"

namespace triptych::nav {

/// Barometric heights above the take-off, as photos record them. With no GNSS, nothing else shows a block's level.
class TakeOffHeights : public AidFactors {
 public:
  /// With `is_assumed`, the heights are only a guess that each sortie kept one height. That is used if the solved
  /// cameras cover an area, on one plane that is roughly level.
  explicit TakeOffHeights(bool is_assumed) : is_assumed_(is_assumed), is_used_(!is_assumed) {}

  [[nodiscard]] bool usesAssumption() const { return is_assumed_ && is_used_; }
  /// Each sortie's take-off has an unknown height.
  void add(int view, int sortie, double height_m) { by_sortie_[sortie].emplace_back(view, height_m); }

  [[nodiscard]] std::size_t unknownCount() const override { return by_sortie_.size(); }
  void addTo(GraphProblem& problem) const override;
  bool reweigh(Block& block, const GraphProblem& problem) override;

 private:
  bool is_assumed_;
  bool is_used_;
  std::map<int, std::vector<std::pair<int, double>>> by_sortie_;
};

}  // namespace triptych::nav
