#include "ui/style/facts_text.h"

#include <QEvent>
#include <QRegularExpression>

#include "app/settings/setting_table.h"

namespace triptych::ui {
namespace {

template <typename Replace>
QString replaceOptions(const QString& text, const Replace& replace) {
  static const QRegularExpression pattern(R"((?<![\w/-])--[a-z]+(-[a-z]+)*)");
  QString result;
  qsizetype done = 0;
  for (const QRegularExpressionMatch& match : pattern.globalMatch(text)) {
    if (labelOf(match.captured()) == match.captured()) continue;
    result += text.mid(done, match.capturedStart() - done) + replace(match.captured());
    done = match.capturedEnd();
  }
  return result + text.mid(done);
}

/// Escaped, and with no break between a number and its unit.
QString unbroken(const std::string& text) {
  static const QRegularExpression pattern(R"((\d) (?=(ms?|km|cm|s|px|Hz|MB|GB)\b))");
  return toQt(text).toHtmlEscaped().replace(pattern, "\\1&nbsp;");
}

QString htmlOf(const FactsText::Section& section, bool is_first) {
  QString html;
  for (const auto& [label, value] : section.facts) {
    html += QString("<tr><td style='color: %1; white-space: nowrap; padding-right: 8px'>%2</td><td>%3</td></tr>")
                .arg(colourOf(Tone::kQuiet).name(), toQt(label).toHtmlEscaped(), unbroken(value));
  }
  if (!html.isEmpty()) html = "<table style='margin-top: 4px' cellspacing='0' cellpadding='1'>" + html + "</table>";
  for (const std::string& sentence : section.sentences) {
    const QString linked = replaceOptions(unbroken(sentence), [](const QString& option) {
      return QString("<a href='%1'>%2</a>").arg(option, labelOf(option));
    });
    html += QString("<p style='margin: 0 0 5px; color: %1'>%2</p>").arg(colourOf(section.tone).name(), linked);
  }
  if (html.isEmpty() || section.title.isEmpty()) return html;
  return QString("<h4 style='margin: %1px 0 3px'>%2</h4>").arg(is_first ? "0" : "10", section.title.toHtmlEscaped()) +
         html;
}

}  // namespace

FactsText::FactsText(const QString& name, QWidget* parent) : QTextBrowser(parent) {
  setFrameShape(NoFrame);
  setObjectName(name);
  setAccessibleName(name);
  setOpenLinks(false);
  setMinimumHeight(40);
  document()->setDocumentMargin(8);
}

void FactsText::setSections(std::vector<Section> sections) {
  sections_ = std::move(sections);
  render();
}

void FactsText::render() {
  QString html;
  for (const Section& section : sections_) html += htmlOf(section, html.isEmpty());
  setHtml(html);
}

void FactsText::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) render();
  QTextBrowser::changeEvent(event);
}

QString labelOf(const QString& option) {
  static const QMap<QString, QString> of_exports{
      {"--region", "Region"}, {"--track", "Track"}, {"--out", "File"}, {"--name", "Name"}, {"--span", "Span"}};
  const app::SettingRow* row = app::rowOfOption(option.toStdString());
  return row != nullptr && row->group != app::kEditGroup ? toQt(row->label) : of_exports.value(option, option);
}

QString withLabels(const QString& message) {
  return replaceOptions(message, labelOf);
}

}  // namespace triptych::ui
