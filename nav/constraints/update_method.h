#pragma once

#include <optional>

namespace triptych::nav {

/// Three forms of one geometry.
enum class Constraint { kReprojection, kThreeView, kTrifocal };

/// How image points become an update of the filter.
struct UpdateMethod {
  Constraint constraint = Constraint::kReprojection;
  /// At most. Nothing is until the fit converges; one is the papers' single pass from the prior.
  std::optional<int> iterations;
  bool epipolar_rows = true;  ///< Without them, the three-view form keeps only its third constraint.

  [[nodiscard]] bool isPublished() const { return constraint != Constraint::kReprojection; }
  [[nodiscard]] bool isSinglePass() const { return iterations == 1; }
  [[nodiscard]] int mostIterations() const { return iterations.value_or(20); }
};

}  // namespace triptych::nav
