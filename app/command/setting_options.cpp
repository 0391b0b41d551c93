#include "app/command/setting_options.h"

#include <CLI/App.hpp>

#include "app/settings/setting_text.h"

namespace triptych::app {
namespace {

std::string helpOf(const SettingRow& row) {
  std::string help = row.help;
  if (!row.choices.empty()) help += ". One of " + listOf(row.choices);
  if (const std::string defaults = row.defaultInWords(); !defaults.empty()) help += ". Default: " + defaults;
  return isList(row) ? help + ". Repeatable" : help;
}

}  // namespace

void SettingOptions::add(CLI::App& command, const std::function<bool(const SettingRow&)>& is_wanted) {
  for (const SettingRow& row : settingRows()) {
    if (!is_wanted(row) || rowOfOption(row.option) != &row) continue;
    (row.holds<bool>() ? addSwitch(command, row) : addValue(command, row))->group(row.group);
  }
}

CLI::Option* SettingOptions::addSwitch(CLI::App& command, const SettingRow& row) {
  const auto flip = [this, &row](std::int64_t count) {
    values_.*std::get<bool Settings::*>(row.member) = count > 0;
    given_.push_back(&row);
    words_.push_back(count > 0 ? row.option : row.opposite);
  };
  return command.add_flag_function(row.option + ",!" + row.opposite, flip, helpOf(row));
}

CLI::Option* SettingOptions::addValue(CLI::App& command, const SettingRow& row) {
  const auto parse = [this, &row](const CLI::results_t& texts) {
    for (const std::string& text : texts)
      words_.push_back(row.option + "=" +
                       (row.namesFiles() && !text.empty() ? std::filesystem::absolute(text).string() : text));
    for (const SettingRow& sharing : settingRows()) {
      if (sharing.option == row.option) take(sharing, texts);
    }
    return true;
  };
  CLI::Option* option = command.add_option(row.option, parse, helpOf(row))->type_name(row.value);
  return isList(row) ? option->take_all() : option;
}

void SettingOptions::take(const SettingRow& row, std::vector<std::string> texts) {
  if (row.accepts != nullptr) std::erase_if(texts, std::not_fn(row.accepts));
  if (texts.empty()) return;
  assignFromText(row, texts, values_);
  given_.push_back(&row);
}

void SettingOptions::applyTo(Settings& settings) const {
  for (const SettingRow* row : given_)
    std::visit([&](auto member) { settings.*member = values_.*member; }, row->member);
}

}  // namespace triptych::app
