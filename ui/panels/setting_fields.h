#pragma once

#include <QString>

#include "app/settings/setting_table.h"

/// Converts a setting to and from the text of its field.
namespace triptych::ui {

/// Separates the paths in one field.
constexpr const char* kPathSeparator = " | ";

/// Empty at its default.
QString textOf(const app::SettingRow& row, const app::Settings& settings);
/// Throws `InputError`.
void takeTyped(const app::SettingRow& row, const QString& text, app::Settings& settings);
/// What an empty field stands for, with its unit.
QString placeholderOf(const app::SettingRow& row);
QString tipOf(const app::SettingRow& row);

/// Parses a number with a decimal point or comma; nothing if the text is blank. Throws an `InputError` that names
/// `option`.
std::optional<double> typedNumber(QString text, const QString& option);

}  // namespace triptych::ui
