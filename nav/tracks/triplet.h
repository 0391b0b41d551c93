#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "nav/geometry/pose.h"

namespace triptych::nav {

/// Frame numbers in rising order: the two stored frames, then the one that is corrected.
using Triplet = std::array<int, 3>;

/// Fewer points in all three frames cannot be told from chance.
constexpr int kFewestCommonPoints = 8;

/// The quality of a triplet's geometry. A figure is zero if there was too little data to compute it.
struct TripletRating {
  enum class Verdict { kGood, kWeak, kUnusable };

  Verdict verdict = Verdict::kGood;
  std::vector<std::string> remarks;  ///< Why it is weak or unusable, or gains little, in plain words.
  int common_points = 0;             ///< In all three frames, and agreeing.
  double stored_baseline_m = 0;      ///< From the first frame to the second.
  double loop_baseline_m = 0;        ///< From the second to the third.
  double range_m = 0;                ///< From the third frame to the median point.
  double stored_parallax = 0;        ///< The median angle between a point's first two rays (rad).
  double loop_parallax = 0;          ///< The same for its last two.
  double fix_sigma_m = 0;     ///< How well the points place the third frame against the others, in the worst direction.
  double conditioning = 0;    ///< The best direction's sigma over the worst's: 1 is even, and 0 degenerate.
  double sigma_before_m = 0;  ///< Of the third frame's position: the root of the sum of its three variances.
  double sigma_after_m = 0;
  std::map<int, Pose> fitted_poses;  ///< Where the points put the three frames, unless the triplet is unusable.

  [[nodiscard]] static TripletRating unusable(std::string reason, int common_points = 0) {
    return {Verdict::kUnusable, {std::move(reason)}, common_points};
  }
};

inline const char* nameOf(TripletRating::Verdict verdict) {
  return std::array{"good", "weak", "unusable"}.at(static_cast<std::size_t>(verdict));
}

}  // namespace triptych::nav
