#include "ui/panels/facts_panel.h"

#include "app/results/verdict.h"

namespace triptych::ui {
namespace {

/// A plain-language verdict, shown before the figures.
std::vector<std::string> verdictOn(const OpenFlight& flight) {
  if (!flight.has_results) return {};
  std::string text;
  for (const std::string& sentence : app::verdictOn(flight.results)) text += (text.empty() ? "" : " ") + sentence;
  if (!flight.errors.empty())
    text += " The track ends " + app::lengthText(flight.errors.back().position.norm()) + " from the truth.";
  return {text};
}

std::vector<FactsText::Section> sectionsOf(const Document& document) {
  const OpenFlight& flight = document.flight();
  const Checkup& checkup = document.checkup();
  const bool is_current = flight.has_results && !document.isStale();
  std::vector<std::string> faults = flight.faults;
  if (checkup.fault) faults.push_back(checkup.fault->message.toStdString());
  Findings findings = flight.has_results ? flight.results.findings : checkup.findings;
  findings.add({.warnings = checkup.findings.warnings});
  findings.add(document.inputChanges());
  return {{"To mend", {}, faults, Tone::kWarning},
          {is_current ? "Result" : "Result, now out of date", {}, verdictOn(flight)},
          {"", flight.has_results ? app::factsOf(flight.results) : std::vector<app::Fact>()},
          {"Suspect", {}, sentencesOf(findings.warnings), Tone::kWarning},
          {"Read", checkup.facts},
          {"Assumed", {}, sentencesOf(findings.assumptions), Tone::kQuiet}};
}

}  // namespace

FactsPanel::FactsPanel(const Document& document, QWidget* parent) : FactsText("Facts and warnings", parent) {
  connect(&document, &Document::checked, this, [this, &document] { setSections(sectionsOf(document)); });
}

}  // namespace triptych::ui
