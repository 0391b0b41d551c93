#include "app/results/quality_report.h"

#include <fmt/format.h>

#include "app/results/calibration_text.h"
#include "app/results/html.h"
#include "app/results/svg_chart.h"
#include "app/results/verdict.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

using Use = nav::GroundPointFit::Use;

std::string coverageTable(const std::optional<mosaic::MosaicFacts>& mosaic) {
  if (!mosaic) return "";
  const auto& [once, twice, more] = mosaic->area_m2;
  const double all = std::max(once + twice + more, 1e-9);
  std::vector<HtmlRow> rows;
  for (const auto& [label, area] :
       {std::pair("Three frames or more", more), {"Two", twice}, {"One, which nothing checks", once}, {"In all", all}})
    rows.push_back({label, fmt::format("{:.3f}", area / 1e4), fmt::format("{:.0f}%", 100 * area / all)});
  return htmlTable({"Ground seen by", "Hectares", "Share"}, rows);
}

std::string residualFigure(const Refinement& refinement) {
  Series series{"", "#2563eb"};
  for (std::size_t frame = 0; frame < refinement.residuals_px.size(); ++frame) {
    if (refinement.residuals_px[frame] > 0) series.points.emplace_back(frame, refinement.residuals_px[frame]);
  }
  return series.points.size() < 2 ? "" : svgChart({"frame", "RMS residual of its tie points (px)", {series}});
}

std::string calibrationTable(const Refinement& refinement) {
  constexpr std::array kOutcomes{"This flight cannot show it", "It agrees, and stays as declared", "Refined"};
  const bool has_several = std::ranges::any_of(refinement.calibration, [](const auto& part) { return part.owner > 0; });
  std::vector<HtmlRow> rows;
  for (const nav::CalibrationEstimate& part : refinement.calibration) {
    rows.push_back({labelOf(part.part) + (has_several ? fmt::format(" of camera {}", part.owner + 1) : ""),
                    declaredText(part),
                    part.verdict == nav::CalibrationEstimate::Verdict::kUnobservable ? "" : valueText(part),
                    kOutcomes.at(static_cast<std::size_t>(part.verdict))});
  }
  return htmlTable({"Part", "Declared", "Estimate and sigma", "Outcome"}, rows);
}

std::string groundPointsTable(const Refinement& refinement, bool of_checks) {
  std::vector<HtmlRow> rows;
  for (const ControlResult& point : refinement.control) {
    if ((point.fit.use == Use::kCheck) != of_checks) continue;
    HtmlRow& row = rows.emplace_back(HtmlRow{point.name, point.use(), std::to_string(point.marks)});
    for (const double error : point.fit.error.value_or(nav::unknownVector()))
      row.push_back(std::isnan(error) ? "" : fmt::format("{:+.3f}", error));
    row.push_back(point.fit.residual_px ? fmt::format("{:.1f}", *point.fit.residual_px) : "");
    row.push_back(fmt::format("{}", fmt::join(point.fit.wrong_marks, ", ")));
  }
  const ControlErrors errors(refinement.control, of_checks ? Use::kCheck : Use::kControl);
  const std::string lead =
      of_checks ? "They took no part in the solution, and miss by " : "The solution was fitted to them, and misses by ";
  return (errors.points > 0 ? "<p>" + escapeHtml(lead + errors.text()) + ".</p>" : "") +
         htmlTable(
             {"Point", "Use", "Marks", "North (m)", "East (m)", "Down (m)", "Residual (px)", "Frames marked wrongly"},
             rows);
}

/// An outage is a gap of several times the median interval between the fixes that the filter was given.
std::string gnssTable(const Solution& solution) {
  std::vector<double> times{solution.best.front().t};
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.kind == nav::Aid::kGnss) times.push_back(update.t);
  }
  times.push_back(solution.best.back().t);
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) steps.push_back(times[i] - times[i - 1]);
  std::multimap<double, HtmlRow> spans;
  const auto add = [&](double from, double to, const std::string& what) {
    double worst = 0;
    for (const nav::TrajectoryPoint& point : solution.best) {
      if (point.t >= from - 0.1 && point.t <= to + 0.1) worst = std::max(worst, point.positionSigma().norm());
    }
    spans.insert({from,
                  {fmt::format("{:.0f} to {:.0f}", from - solution.clock.start_t, to - solution.clock.start_t), what,
                   lengthText(worst)}});
  };
  const double longest = std::max(3.5 * nav::median(steps), 1.0);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i] > longest) add(times[i], times[i + 1], "outage");
  }
  for (const nav::GnssFault& fault : solution.refinement.gnss_faults)
    add(fault.from_t, fault.to_t,
        fmt::format("{} of up to {}; {} left out", fault.name(), lengthText(fault.size_m), fault.fixes));
  std::vector<HtmlRow> rows;
  for (const auto& entry : spans) rows.push_back(entry.second);
  return htmlTable({"Seconds", "What", "The track's largest sigma then"}, rows);
}

}  // namespace

std::string qualitySections(const Results& results) {
  const Refinement& refinement = results.solution.refinement;
  return htmlSection("Coverage", coverageTable(results.mosaic)) +
         htmlSection("Check points", groundPointsTable(refinement, true)) +
         htmlSection("Control points", groundPointsTable(refinement, false)) +
         htmlSection("Residuals", residualFigure(refinement)) +
         htmlSection("Calibration", calibrationTable(refinement)) +
         htmlSection("GNSS outages and faults", gnssTable(results.solution));
}

}  // namespace triptych::app
