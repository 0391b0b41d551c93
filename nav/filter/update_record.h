#pragma once

#include <optional>
#include <string>
#include <vector>

namespace triptych::nav {

/// What one update did, or why it did nothing.
struct UpdateRecord {
  double t = 0;
  std::string kind;         ///< The aid's name.
  std::vector<int> frames;  ///< Frame numbers, from 0.
  int inliers = 0;
  bool accepted = false;
  std::string reason;                  ///< Why it was rejected.
  std::optional<double> innovation_m;  ///< How far the observation lay from the predicted position.
  std::optional<double> chi_square;    ///< The innovation's squared Mahalanobis length.
  std::optional<double> gate;          ///< The largest `chi_square` that is accepted.
  std::optional<double> residual_px;   ///< Reprojection RMS afterwards.
};

}  // namespace triptych::nav
