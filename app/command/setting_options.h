#pragma once

#include "app/settings/setting_table.h"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace triptych::app {

/// Makes command-line options from the settings table. Only the options given override a project's settings.
class SettingOptions {
 public:
  void add(CLI::App& command, const std::function<bool(const SettingRow&)>& is_wanted);

  /// The options given, each as a single argument, with absolute paths.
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
