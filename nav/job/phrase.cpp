#include "nav/job/phrase.h"

namespace triptych {

Phrase::Phrase(fmt::string_view form, fmt::format_args values) : text(fmt::vformat(form, values)) {
  for (int i = 0; values.get(i); ++i) {
    const auto keep = [&]<typename Value>(Value value) -> Argument {
      if constexpr (std::is_arithmetic_v<Value> && !std::is_same_v<Value, char>) return static_cast<double>(value);
      return fmt::vformat("{" + std::to_string(i) + "}", values);
    };
    arguments.push_back(fmt::visit_format_arg(keep, values.get(i)));
  }
}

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
