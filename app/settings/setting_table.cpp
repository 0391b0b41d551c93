#include "app/settings/setting_table.h"

#include <algorithm>

#include "app/files/text_file.h"
#include "nav/job/input_error.h"
#include "terrain/reference/crs.h"
#include "terrain/reference/heights.h"

namespace triptych::app {
namespace {

void checkCrs(const std::string& text, const std::string& place) {
  std::ignore = terrain::Crs(text, place);
}

void checkDatum(const std::string& text, const std::string& place) {
  terrain::parseHeightDatum(text, place);
}

void checkUnit(const std::string& text, const std::string& place) {
  terrain::parseHeightUnit(text, place);
}

bool isAcrossVehicles(const std::string& triplet) {
  return triplet.find(':') != std::string::npos;
}

bool isWithinFlight(const std::string& triplet) {
  return !isAcrossVehicles(triplet);
}

std::vector<SettingRow> makeRows() {
  using enum SettingRow::Stage;
  using enum SettingRow::Scope;
#define TRIPTYCH_SETTING(Type, name, initial, ...) {.key = #name, .member = &Settings::name, __VA_ARGS__},
  return {
#include "app/settings/setting_rows.h"
#include "nav/aids/registry.h"
  };
#undef TRIPTYCH_SETTING
}

template <typename Value>
void addItems(const Value& value, std::vector<std::string>& items) {
  if constexpr (std::is_same_v<Value, bool>) {
    items.emplace_back(value ? "yes" : "no");
  } else if constexpr (std::is_arithmetic_v<Value>) {
    items.push_back(fmt::format("{}", value));
  } else if constexpr (std::is_convertible_v<Value, std::string>) {
    items.push_back(value);
  } else if constexpr (requires { value.has_value(); }) {
    if (value) addItems(*value, items);
  } else {
    for (const auto& item : value) addItems(item, items);
  }
}

void checkValue(const SettingRow& row, const Settings& settings, const PlaceOfSetting& place_of) {
  std::visit(
      [&]<typename Value>(Value Settings::*member) {
        const Value& value = settings.*member;
        if constexpr (std::is_same_v<Value, std::string>) {
          if (row.check != nullptr) return row.check(value, place_of(row.option));
          if (!row.choices.empty()) choiceAmong(row.option, value, place_of(row.option));
        } else if constexpr (std::is_convertible_v<Value, std::optional<double>> && !std::is_same_v<Value, bool>) {
          const double number = std::optional<double>(value).value();
          if (number >= row.range.least && number <= row.range.most) return;
          throw InputError("out-of-range", place_of(row.option), phrase("it cannot be {}", number),
                           !row.remedy.empty() ? Phrase(row.remedy)
                                               : phrase("Give {} to {}, or leave it out for the default: {}",
                                                        row.range.least, row.range.most, row.defaultInWords()));
        }
      },
      row.member);
}

}  // namespace

bool SettingRow::differs(const Settings& first, const Settings& second) const {
  return std::visit([&](auto own) { return first.*own != second.*own; }, member);
}

std::string SettingRow::defaultInWords() const {
  std::vector<std::string> items;
  std::visit([&](auto own) { addItems(Settings().*own, items); }, member);
  return items.empty() || items.front().empty() ? unset : items.front();
}

std::vector<fs::path*> SettingRow::filesIn(Settings& settings) const {
  std::vector<fs::path*> files;
  if (holds<fs::path>()) files.push_back(&(settings.*std::get<fs::path Settings::*>(member)));
  if (holds<std::vector<fs::path>>()) {
    for (fs::path& file : settings.*std::get<std::vector<fs::path> Settings::*>(member)) files.push_back(&file);
  }
  std::erase_if(files, [](const fs::path* file) { return file->empty(); });
  return files;
}

std::vector<std::string> SettingRow::itemsIn(const Settings& settings) const {
  std::vector<std::string> items;
  if (differs(settings, {})) std::visit([&](auto own) { addItems(settings.*own, items); }, member);
  return items;
}

std::span<const SettingRow> settingRows() {
  static const std::vector<SettingRow> rows = makeRows();
  return rows;
}

const SettingRow* rowOfOption(const std::string& option) {
  for (const SettingRow& row : settingRows()) {
    if (row.option == option || (!option.empty() && row.opposite == option)) return &row;
  }
  return nullptr;
}

Settings settingsUpTo(SettingRow::Stage last, Settings settings) {
  const Settings defaults;
  for (const SettingRow& row : settingRows()) {
    if (row.stage > last) std::visit([&](auto own) { settings.*own = defaults.*own; }, row.member);
  }
  return settings;
}

void swapOwnSettings(Settings& first, Settings& second) {
  for (const SettingRow& row : settingRows()) {
    if (row.scope == SettingRow::Scope::kVehicle)
      std::visit([&](auto own) { std::swap(first.*own, second.*own); }, row.member);
  }
}

std::vector<fs::path> filesNamedBy(Settings settings) {
  std::vector<fs::path> files;
  for (const SettingRow& row : settingRows()) {
    for (const fs::path* file : row.filesIn(settings)) files.push_back(*file);
  }
  return files;
}

void checkSettings(const Settings& settings, const PlaceOfSetting& place_of) {
  const Settings defaults;
  for (const SettingRow& row : settingRows()) {
    if (row.differs(settings, defaults)) checkValue(row, settings, place_of);
  }
}

int choiceAmong(const std::string& option, const std::string& name, const std::string& place) {
  const std::vector<std::string>& choices = rowOfOption(option)->choices;
  const auto found = std::ranges::find(choices, trimmed(name));
  if (found != choices.end()) return static_cast<int>(found - choices.begin());
  throw InputError("unknown-name", place, phrase("there is no choice named \"{}\"", name),
                   phrase("Give one of {}", listOf(choices)));
}

}  // namespace triptych::app
