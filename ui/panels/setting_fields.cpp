#include "ui/panels/setting_fields.h"

#include <QStringList>

#include "app/files/text_file.h"
#include "app/settings/setting_text.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

QString separatorOf(const app::SettingRow& row) {
  return row.namesFiles() ? kPathSeparator : toQt(row.separator);
}

}  // namespace

std::optional<double> typedNumber(QString text, const QString& option) {
  text = text.trimmed();
  if (text.isEmpty()) return std::nullopt;
  const bool may_be_thousands = text.section(',', 1).size() == 3 && !text.startsWith('0');
  const auto number = app::parseNumber((may_be_thousands ? text : text.replace(',', '.')).toStdString());
  if (!number)
    throw InputError("not-a-number", option.toStdString(), "this is not a number",
                     "Write it with no unit or thousands mark");
  return number;
}

QString textOf(const app::SettingRow& row, const app::Settings& settings) {
  QStringList parts;
  for (const std::string& item : row.itemsIn(settings)) parts << toQt(item);
  return parts.join(separatorOf(row));
}

void takeTyped(const app::SettingRow& row, const QString& text, app::Settings& settings) {
  const QString separator = row.namesFiles() ? separatorOf(row) : separatorOf(row).trimmed();
  std::vector<std::string> items;
  for (const QString& part : app::isList(row) ? text.split(separator) : QStringList(text)) {
    if (part.trimmed().isEmpty()) continue;
    if (row.namesFiles()) {
      items.push_back(std::filesystem::absolute(toPath(part.trimmed())).lexically_normal());
    } else {
      items.push_back(app::isNumber(row) ? fmt::format("{}", typedNumber(part, toQt(row.option)).value())
                                         : part.trimmed().toStdString());
    }
  }
  app::assignFromText(row, items, settings);
}

QString placeholderOf(const app::SettingRow& row) {
  const QString defaults = toQt(row.defaultInWords());
  if (!row.example.empty()) return defaults + "; such as " + toQt(row.example);
  return app::isNumber(row) && row.value != "N" ? toQt(row.value).toLower() + "; " + defaults : defaults;
}

QString tipOf(const app::SettingRow& row) {
  if (app::isList(row))
    return QString("%1. Put \"%2\" between several").arg(toQt(row.help), separatorOf(row).trimmed());
  return toQt(app::isNumber(row) ? fmt::format("{}. From {} to {}", row.help, row.range.least, row.range.most)
                                 : row.help);
}

}  // namespace triptych::ui
