#pragma once

#include <string>
#include <variant>
#include <vector>

#include <fmt/core.h>

namespace triptych {

/// Names a kind of finding or error for programs, such as "log-cut-short". The words may change; the code does not.
class Code {
 public:
  /// Only a literal of small letters, digits and hyphens compiles, so a sentence cannot be given by mistake.
  consteval Code(const char* name) : name_(name) {
    for (const char* c = name; *c != '\0'; ++c) {
      if ((*c < 'a' || *c > 'z') && (*c < '0' || *c > '9') && *c != '-') throw "this is no code";
    }
  }

  [[nodiscard]] constexpr const char* name() const { return name_; }
  friend bool operator==(const std::string& name, Code code) { return name == code.name_; }

 private:
  const char* name_;
};

/// A value that appears in a message.
using Argument = std::variant<double, std::string>;

/// Words for people, and the values in them for programs.
struct Phrase {
  Phrase(const char* words) : text(words) {}
  Phrase(std::string words) : text(std::move(words)) {}
  Phrase(fmt::string_view form, fmt::format_args values);

  std::string text;
  std::vector<Argument> arguments;
};

/// As `fmt::format`, and keeps the values.
template <typename... Values>
Phrase phrase(fmt::format_string<Values...> form, Values&&... values) {
  return {form, fmt::make_format_args(values...)};
}

/// "a, b and c", or "a, b, c and 20 more" past `most` names.
std::string listOf(const std::vector<std::string>& names, std::size_t most = 8);
/// "1 frame" or "3 frames".
std::string countOf(std::size_t count, const std::string& noun);

}  // namespace triptych
