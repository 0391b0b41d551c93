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

std::vector<std::string> nextSteps(const OpenFlight& flight) {
  constexpr double kLooseSigma = 10;  // m
  if (!flight.has_results || !flight.recording) return {};
  const app::Solution& solution = flight.solution();
  const bool is_loose = std::ranges::any_of(solution.best, [](const nav::TrajectoryPoint& point) {
    return point.positionSigma().head<2>().norm() > kLooseSigma;
  });
  const bool has_frames = !solution.frames.empty();
  std::vector<std::string> steps;
  if (std::ranges::count(flight.recording->log.events, app::LogEvent::Kind::kError, &app::LogEvent::kind) > 0)
    steps.emplace_back("The log holds errors. Read them in Log.");
  if (is_loose && !flight.loop_spans.empty())
    steps.emplace_back("Close a loop in Triplets, under the timeline's yellow band.");
  if ((is_loose || !solution.world.isOnEarth()) && has_frames && flight.project.settings.basemap.empty())
    steps.emplace_back("Give a --basemap, to fix the position on it.");
  if (has_frames) steps.emplace_back("Mark and measure what you see, on the map or in Video.");
  steps.emplace_back(flight.mosaic ? "Export the mosaic, or open the report."
                                   : "Export the track, or open the report.");
  steps.resize(std::min<std::size_t>(steps.size(), 2));
  return steps;
}

std::vector<FactsText::Section> sectionsOf(const Document& document) {
  const OpenFlight& flight = document.flight();
  const Checkup& checkup = document.checkup();
  const bool is_current = flight.has_results && !document.isStale();
  std::vector<std::string> faults = flight.faults;
  for (const auto& fault : {checkup.fault, checkup.own_fault}) {
    if (fault) faults.push_back(fault->message.toStdString());
  }
  Findings findings = flight.has_results ? flight.results.findings : checkup.findings;
  findings.add({.warnings = checkup.findings.warnings});
  findings.add(document.inputChanges());
  return {{"To mend", {}, faults, Tone::kWarning},
          {is_current ? "Result" : "Result, now out of date", {}, verdictOn(flight)},
          {"", flight.has_results ? app::factsOf(flight.results) : std::vector<app::Fact>()},
          {"Suspect", {}, sentencesOf(findings.warnings), Tone::kWarning},
          {"Next", {}, nextSteps(flight)},
          {"Read", checkup.facts},
          {"Assumed", {}, sentencesOf(findings.assumptions), Tone::kQuiet}};
}

}  // namespace

FactsPanel::FactsPanel(const Document& document, QWidget* parent) : FactsText("Facts and warnings", parent) {
  connect(&document, &Document::checked, this, [this, &document] { setSections(sectionsOf(document)); });
}

}  // namespace triptych::ui
