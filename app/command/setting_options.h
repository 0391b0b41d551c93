#pragma once

#include "app/settings/setting_table.h"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace triptych::app {

/// Makes options of the table's settings. Only those that are given change a project's own.
class SettingOptions {
 public:
  void add(CLI::App& command, const std::function<bool(const SettingRow&)>& is_wanted);

  /// Those that were given, each as one word, with paths that hold in any folder.
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }
  void applyTo(Settings& settings) const;

 private:
  CLI::Option* addSwitch(CLI::App& command, const SettingRow& row);
  CLI::Option* addValue(CLI::App& command, const SettingRow& row);
  /// Throws `InputError`.
  void take(const SettingRow& row, std::vector<std::string> texts);

  Settings values_;
  std::vector<const SettingRow*> given_;
  std::vector<std::string> words_;
};

}  // namespace triptych::app
