#pragma once

#include <QStringList>
#include <functional>

#include "app/project/project.h"

namespace triptych::ui {

/// One setting of a project, as a line of text.
struct SettingField {
  QString group;
  QString option;       ///< As `run` takes it. It names the field's label too.
  QString placeholder;  ///< What it means when it is empty.
  QString help;
  std::function<QString(const app::Project&)> read;
  /// Throws `InputError`.
  std::function<void(app::Project&, const QString&)> write;
  QStringList choices;  ///< If there are any, nothing else can be typed.
  QString file_filter;  ///< If there is one, a file can be browsed for.
};

/// The group of fields that only several flights have.
constexpr const char* kLinkGroup = "Link between vehicles";

/// Between the files of one field.
constexpr const char* kPathSeparator = " | ";

std::vector<SettingField> settingFields();
/// With a decimal point or comma, or nothing if the text is blank. Throws an `InputError` that names `option`.
std::optional<double> typedNumber(QString text, const QString& option);

}  // namespace triptych::ui
