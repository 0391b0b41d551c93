#include "nav/job/findings.h"

namespace triptych {

std::string listOf(const std::vector<std::string>& names, std::size_t most) {
  std::string list;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == most) return list + " and " + std::to_string(names.size() - most) + " more";
    if (i > 0) list += i + 1 == names.size() ? " and " : ", ";
    list += names[i];
  }
  return list;
}

std::string countOf(std::size_t count, const std::string& noun) {
  const char* ending = noun.ends_with('x') ? "es" : "s";
  return std::to_string(count) + " " + noun + (count == 1 ? "" : ending);
}

}  // namespace triptych
