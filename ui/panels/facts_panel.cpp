#include "ui/panels/facts_panel.h"

namespace triptych::ui {
namespace {

/// The plain answer, before the figures.
std::vector<std::string> verdictOn(const OpenFlight& flight) {
  const nav::Trajectory& best = flight.solution().best;
  if (best.empty()) return {};
  const auto reach = [](const nav::TrajectoryPoint& point) { return 3 * point.positionSigma().head<2>().maxCoeff(); };
  std::vector<const nav::TrajectoryPoint*> points;
  for (std::size_t i = 0; i < best.size(); ++i) {
    const auto& frames = flight.solution().frames;
    const bool is_by_frame = flight.solution().filtered.empty() && frames.size() == best.size();
    if (!is_by_frame || frames[i].status != app::FrameStatus::kRejected) points.push_back(&best[i]);
  }
  if (points.empty()) return {};
  std::ranges::sort(points, {}, [&](const auto* point) { return reach(*point); });
  QString text =
      QString(
          "By its own 3σ, the track is good to %1 across the ground at most times, and to %2 at its worst, %3 s in.")
          .arg(lengthText(reach(*points[points.size() / 2])), lengthText(reach(*points.back())))
          .arg(points.back()->t - flight.start_t, 0, 'f', 0);
  if (!flight.errors.empty())
    text += " It ends " + lengthText(flight.errors.back().position.norm()) + " from the truth.";
  return {text.toStdString()};
}

std::vector<FactsText::Section> sectionsOf(const Document& document) {
  const OpenFlight& flight = document.flight();
  const Checkup& checkup = document.checkup();
  const bool is_current = flight.has_results && !document.isStale();
  std::vector<std::string> faults = flight.faults;
  if (checkup.fault) faults.push_back(checkup.fault->message.toStdString());
  Findings findings = flight.has_results ? flight.results.findings : checkup.findings;
  for (const std::string& warning : checkup.findings.warnings) {
    if (std::ranges::count(findings.warnings, warning) == 0) findings.warn(warning);
  }
  return {{"To mend", {}, faults, Tone::kWarning},
          {is_current ? "Result" : "Result, from before your edits", {}, verdictOn(flight)},
          {"", flight.has_results ? app::factsOf(flight.results) : std::vector<app::Fact>()},
          {"Suspect", {}, findings.warnings, Tone::kWarning},
          {"Read", checkup.facts},
          {"Assumed", {}, findings.assumptions, Tone::kQuiet}};
}

}  // namespace

FactsPanel::FactsPanel(const Document& document, QWidget* parent) : FactsText("Facts and warnings", parent) {
  connect(&document, &Document::checked, this, [this, &document] { setSections(sectionsOf(document)); });
}

}  // namespace triptych::ui
