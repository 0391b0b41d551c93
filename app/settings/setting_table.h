#pragma once

#include <functional>
#include <span>
#include <variant>

#include "app/settings/settings.h"

namespace triptych::app {

constexpr int kMostIterations = 100;

/// The headings of the help and of the window's form.
constexpr const char* kNavigationGroup = "Navigation";
constexpr const char* kLinkGroup = "Link between vehicles";
constexpr const char* kCameraGroup = "Camera";
constexpr const char* kGroundGroup = "Ground";
constexpr const char* kControlGroup = "Control";
constexpr const char* kMosaicGroup = "Mosaic";
constexpr const char* kRecordingGroup = "Recording";
constexpr const char* kMethodGroup = "Method";
constexpr const char* kThresholdGroup = "Thresholds";
constexpr const char* kEditGroup = "The analyst's edits";

/// The description of one setting. The rows are in setting_rows.h.
struct SettingRow {
  /// The first stage whose results the setting changes. All later stages then change too.
  enum class Stage { kImport, kNavigation, kMosaic, kNone };
  /// Whether several vehicles share it, or each has its own.
  enum class Scope { kProject, kVehicle };
  struct Range {
    double least = 0;
    double most = 0;
  };
  template <typename... Values>
  using MemberOf = std::variant<Values Settings::*...>;
  using Member =
      MemberOf<bool, int, double, std::optional<int>, std::optional<double>, std::string, std::filesystem::path,
               std::vector<int>, std::vector<std::string>, std::vector<std::filesystem::path>>;

  std::string key;  ///< In the project file.
  Member member;
  std::string option;
  std::string opposite;  ///< The option that turns a switch off.
  std::string value;     ///< Its value's placeholder in the help, such as METRES.
  std::string label;     ///< In the window.
  std::string help;
  std::string unset;    ///< The meaning of an empty value, in words.
  std::string example;  ///< For a field whose syntax is not obvious.
  std::string group;
  Stage stage = Stage::kNavigation;
  Scope scope = Scope::kProject;
  Range range;  ///< Required for every numeric setting.
  std::vector<std::string> choices;
  /// Validates a text, instead of testing that it is among `choices`. Throws an `InputError` that names `place`.
  void (*check)(const std::string& text, const std::string& place) = nullptr;
  std::string remedy;             ///< Advice for a number out of range, if the range alone is not enough.
  std::string filter;             ///< The name filter of the window's file dialog.
  std::string separator = ", ";   ///< Between a list's items in the window.
  bool is_stored_singly = false;  ///< Whether the project file holds a list of one file, or of none, as a plain text.
  bool is_edit = false;           ///< Whether it is an analyst's manual edit, which would be slow to redo.
  bool is_typed = true;           ///< Whether the window's form has a field for it.
  /// If two list settings share an option, this tells whether an item belongs to this one.
  bool (*accepts)(const std::string& item) = nullptr;

  template <typename Value>
  [[nodiscard]] bool holds() const {
    return std::holds_alternative<Value Settings::*>(member);
  }
  [[nodiscard]] bool namesFiles() const {
    return holds<std::filesystem::path>() || holds<std::vector<std::filesystem::path>>();
  }
  [[nodiscard]] bool differs(const Settings& first, const Settings& second) const;
  /// "0.8", "yes" or "the frames' own". Empty if there is nothing to say.
  [[nodiscard]] std::string defaultInWords() const;
  /// The paths that it holds, none of them empty.
  [[nodiscard]] std::vector<std::filesystem::path*> filesIn(Settings& settings) const;
  /// Its value, or each of a list's, as text. None if it is at its default.
  [[nodiscard]] std::vector<std::string> itemsIn(const Settings& settings) const;
};

std::span<const SettingRow> settingRows();
/// By its option or that option's opposite. Null if there is none.
const SettingRow* rowOfOption(const std::string& option);

/// Resets to their defaults all settings that affect only stages after `last`.
Settings settingsUpTo(SettingRow::Stage last, Settings settings);
/// Swaps the per-vehicle settings, those of `Scope::kVehicle`.
void swapOwnSettings(Settings& first, Settings& second);
/// Every file or folder that they name.
std::vector<std::filesystem::path> filesNamedBy(Settings settings);

/// Where a setting came from, for messages, given its option's name such as "--gsd".
using PlaceOfSetting = std::function<std::string(const std::string& option)>;
/// Tests each against its range, its choices or its check. Throws `InputError`.
void checkSettings(const Settings& settings, const PlaceOfSetting& place_of = std::identity());
/// The index of a name among an option's choices, which are in the order of their enum. Throws an `InputError` that
/// names `place`.
int choiceAmong(const std::string& option, const std::string& name, const std::string& place);

}  // namespace triptych::app
