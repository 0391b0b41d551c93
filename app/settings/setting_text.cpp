#include "app/settings/setting_text.h"

#include <cmath>

#include "app/files/text_file.h"

namespace triptych::app {
namespace {

template <typename Value>
void takeText(const std::string& text, const std::string& option, Value& value) {
  if constexpr (std::is_arithmetic_v<Value>) {
    const std::optional<double> number = parseNumber(text);
    if (!number)
      throw InputError("not-a-number", option, phrase("\"{}\" is not a number", text),
                       "Write it with a decimal point, and no unit or thousands mark");
    if (std::is_integral_v<Value> && (std::abs(*number) > 1e9 || *number != std::floor(*number)))
      throw InputError("out-of-range", option, phrase("it cannot be {}", *number),
                       "Give a whole number of a usual size");
    value = static_cast<Value>(*number);
  } else if constexpr (std::is_convertible_v<Value, std::string>) {
    value = text;
  } else if constexpr (requires { value.has_value(); }) {
    takeText(text, option, value.emplace());
  } else {
    takeText(text, option, value.emplace_back());
  }
}

}  // namespace

bool isList(const SettingRow& row) {
  return row.holds<std::vector<int>>() || row.holds<std::vector<std::string>>() || row.holds<std::vector<fs::path>>();
}

bool isNumber(const SettingRow& row) {
  return row.holds<int>() || row.holds<double>() || row.holds<std::optional<int>>() ||
         row.holds<std::optional<double>>();
}

void assignFromText(const SettingRow& row, const std::vector<std::string>& texts, Settings& settings) {
  std::visit(
      [&](auto member) {
        settings.*member = Settings().*member;
        for (const std::string& text : texts) {
          if (!text.empty()) takeText(text, row.option, settings.*member);
        }
      },
      row.member);
}

}  // namespace triptych::app
