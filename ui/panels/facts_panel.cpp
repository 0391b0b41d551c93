#include "ui/panels/facts_panel.h"

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

QString section(const QString& title, const QString& content) {
  return content.isEmpty() ? "" : "<h4 style='margin: 10px 0 3px'>" + title + "</h4>" + content;
}

QString table(const std::vector<app::Fact>& facts) {
  QString rows;
  for (const auto& [label, value] : facts) {
    rows += QString("<tr><td width='88' style='color: %1'>%2</td><td>%3</td></tr>")
                .arg(colours::kQuietText.name(), toQt(label).toHtmlEscaped(), toQt(value).toHtmlEscaped());
  }
  return rows.isEmpty() ? "" : "<table cellspacing='0' cellpadding='1'>" + rows + "</table>";
}

QString paragraphs(const std::vector<std::string>& sentences, const QColor& colour) {
  QString html;
  for (const std::string& sentence : sentences)
    html += QString("<p style='margin: 0 0 5px; color: %1'>%2</p>").arg(colour.name(), toQt(sentence).toHtmlEscaped());
  return html;
}

}  // namespace

FactsPanel::FactsPanel(const Document& document, QWidget* parent) : QTextBrowser(parent) {
  setFrameShape(NoFrame);
  setAccessibleName("Facts and warnings");
  this->document()->setDocumentMargin(9);
  connect(&document, &Document::flightChanged, this, [this, &document] {
    const OpenFlight& flight = document.flight();
    setHtml(section("Result", flight.has_results ? table(app::factsOf(flight.results)) : "") +
            section("Warnings", paragraphs(flight.findings.warnings, colours::kWarningText)) +
            section("Recording", table(flight.facts)) +
            section("Assumed", paragraphs(flight.findings.assumptions, colours::kQuietText)));
  });
}

}  // namespace triptych::ui
