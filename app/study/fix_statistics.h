#pragma once

#include <array>

#include "nav/papers/two_frame_solver.h"

namespace triptych::app {

/// One of the four quantities that the terrain paper's two-frame solver estimates.
struct FixPart {
  const char* column;
  const char* label;
  double unit_in_si;
};

inline constexpr std::array<FixPart, 4> kFixParts{FixPart{"position_m", "position (m)", 1},
                                                  FixPart{"attitude_deg", "attitude (°)", radians(1)},
                                                  FixPart{"translation_m", "ego-motion, translation (m)", 1},
                                                  FixPart{"rotation_deg", "ego-motion, rotation (°)", radians(1)}};

/// The errors of that solver's fixes, before any gate or filter, beside its closed-form sigmas. Each figure is over
/// three axes together, and is NaN if there are no fixes.
class FixStatistics {
 public:
  void add(const nav::TwoFrameSolution& solution, const nav::TwoFramePoses& truth, bool passed);
  FixStatistics& operator+=(const FixStatistics& other);

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double passed() const { return passed_; }
  [[nodiscard]] double rms(std::size_t part) const { return rootOfMean(squares_, part); }
  [[nodiscard]] double sigma(std::size_t part) const { return rootOfMean(variances_, part); }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(count_, passed_, squares_, variances_);
  }

 private:
  using Sums = Eigen::Matrix<double, 12, 1>;

  [[nodiscard]] double rootOfMean(const Sums& sums, std::size_t part) const;

  double count_ = 0;
  double passed_ = 0;
  Sums squares_ = Sums::Zero();
  Sums variances_ = Sums::Zero();
};

}  // namespace triptych::app
