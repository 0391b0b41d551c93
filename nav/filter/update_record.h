#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nav/filter/aid.h"
#include "nav/geometry/earth.h"

namespace triptych::nav {

/// One test that a fix had to pass.
struct Gate {
  enum class Bound { kAtMost, kAtLeast };

  std::string name;
  double value = 0;
  Bound bound = Bound::kAtMost;
  double limit = 0;

  static Gate atMost(std::string name, double value, double limit) {
    return {std::move(name), value, Bound::kAtMost, limit};
  }
  static Gate atLeast(std::string name, double value, double limit) {
    return {std::move(name), value, Bound::kAtLeast, limit};
  }
  [[nodiscard]] bool passes() const { return bound == Bound::kAtMost ? value <= limit : value >= limit; }
};

/// The one gate of a fix by hand. Saved results mark such a fix by it, so it may not change.
constexpr const char* kPinGate = "fix by hand (chi-square)";

/// The residual of one point after a map fix: vertical against a terrain model, or horizontal against a basemap.
struct MapResidual {
  Geodetic place;
  double residual_m = 0;
};

/// What one update did, or why it did nothing.
struct UpdateRecord {
  double t = 0;
  Aid kind = Aid::kSequential;
  std::vector<int> frames;  ///< Frame numbers, from 0.
  int inliers = 0;
  bool accepted = false;
  std::string reason;                  ///< Why it was rejected.
  std::optional<double> innovation_m;  ///< How far the observation lay from the predicted position.
  std::optional<double> chi_square;    ///< The innovation's squared Mahalanobis length.
  std::optional<double> gate;          ///< The largest `chi_square` that is accepted.
  std::optional<double> residual_px;   ///< Reprojection RMS afterwards.
  std::vector<Gate> gates;             ///< This and the next are for fixes against a map.
  std::vector<MapResidual> residuals;
  std::vector<std::string> vehicles;  ///< The vehicle of each frame, in a cooperative update.
  bool is_switched_off = false;       ///< Whether the analyst disabled it. This is not restored from saved results.
  bool is_by_hand = false;
  bool is_height_only = false;  ///< For a terrain fix on flat ground. Nor is this.

  /// The name of the first gate that failed, or empty.
  [[nodiscard]] std::string failedGate() const {
    for (const Gate& test : gates) {
      if (!test.passes()) return test.name;
    }
    return "";
  }

  /// Notes a gate, and returns whether it passes. The first that fails gives the reason.
  bool check(Gate test, const std::string& failure) {
    gates.push_back(std::move(test));
    if (!gates.back().passes() && reason.empty()) reason = failure;
    return gates.back().passes();
  }
};

}  // namespace triptych::nav
