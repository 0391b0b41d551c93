#pragma once

#include <string>
#include <vector>

namespace triptych {

/// What a job has to tell its user, a sentence each.
struct Findings {
  std::vector<std::string> assumptions;  ///< Gaps in the input that were filled in the usual way.
  std::vector<std::string> warnings;     ///< What looks wrong, or was repaired or left out.

  void assume(std::string sentence) { assumptions.push_back(std::move(sentence)); }
  void warn(std::string sentence) { warnings.push_back(std::move(sentence)); }
};

/// "a, b and c", or "a, b, c and 20 more" past `most` names.
std::string listOf(const std::vector<std::string>& names, std::size_t most = 8);
/// "1 frame" or "3 frames".
std::string countOf(std::size_t count, const std::string& noun);

}  // namespace triptych
