#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace triptych::app {

/// A test of a result against something that its solver did not use, or could overrule.
struct Check {
  std::string name;
  double value = 0;
  double limit = 0;  ///< The most that passes.
  std::string text;  ///< What it found, in a sentence.
  /// How far the result may be off, across the ground and in height, if it fails (m). These are not stored.
  double across_m = 0;
  double height_m = 0;

  [[nodiscard]] bool passed() const { return value <= limit; }
};

/// The distances from the truth within which 90% of the track's rows, or of the mosaic's area, lie (m). Each is absent
/// where nothing supports a figure.
struct Accuracy {
  std::optional<double> track_ce90_m;
  std::optional<double> track_le90_m;
  std::optional<double> mosaic_ce90_m;
};

/// How far a result can be trusted.
struct Trust {
  enum class Grade { kSound, kDoubtful, kFailed };
  static constexpr std::array kGrades{"sound", "doubtful", "failed"};

  std::optional<Grade> grade;  ///< Results of the first release have none.
  Accuracy accuracy;
  std::vector<Check> checks;

  [[nodiscard]] const char* gradeName() const {
    return grade ? kGrades.at(static_cast<std::size_t>(*grade)) : "not graded";
  }
};

}  // namespace triptych::app
