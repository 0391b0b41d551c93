#pragma once

#include "app/settings/setting_table.h"
#include "nav/job/input_error.h"

/// Settings from what was typed, on the command line or in the window.
namespace triptych::app {

bool isList(const SettingRow& row);
bool isNumber(const SettingRow& row);

/// Sets a setting from one text, or one for each item of a list. None, or an empty one, gives the default. Not for
/// boolean settings. Throws an `InputError` that names the option.
void assignFromText(const SettingRow& row, const std::vector<std::string>& texts, Settings& settings);

}  // namespace triptych::app
