#pragma once

#include "nav/job/phrase.h"

namespace triptych {

/// One thing that a job has to tell its user.
struct Finding {
  std::string code;
  std::string place;  ///< A file, a file and line, or an option. Empty for the flight as a whole.
  std::string text;   ///< Whole sentences, which follow the place.
  std::vector<Argument> arguments;

  /// With the place in front.
  [[nodiscard]] std::string sentence() const { return place.empty() ? text : place + ": " + text; }
  bool operator==(const Finding&) const = default;
};

struct Findings {
  std::vector<Finding> assumptions;  ///< Gaps in the input that were filled with a default.
  std::vector<Finding> warnings;     ///< What looks wrong, or was repaired or left out.

  void assume(Code code, Phrase words) { assume(code, "", std::move(words)); }
  void assume(Code code, std::string place, Phrase words);
  void warn(Code code, Phrase words) { warn(code, "", std::move(words)); }
  void warn(Code code, std::string place, Phrase words);

  /// Adds the findings of `others` that are not already here.
  void add(const Findings& others);
  /// The first of this code, or null.
  [[nodiscard]] const Finding* find(Code code) const;
  [[nodiscard]] bool has(Code code) const { return find(code) != nullptr; }
  void drop(Code code);
};

std::vector<std::string> sentencesOf(const std::vector<Finding>& findings);

}  // namespace triptych
