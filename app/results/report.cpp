#include "app/results/report.h"

#include <map>

#include <fmt/format.h>

#include "app/files/json.h"
#include "app/results/html.h"
#include "app/results/mosaic_figure.h"
#include "app/results/quality_report.h"
#include "app/results/svg_chart.h"
#include "app/results/verdict.h"

namespace triptych::app {
namespace {

std::string planFigure(const Solution& solution) {
  Series track{"track", "#d97706"};
  for (const nav::TrajectoryPoint& point : solution.best)
    track.points.emplace_back(solution.world.toPlan(point.position).reverse());
  return svgChart({"east (m)", "north (m)", {track}, true});
}

std::string sigmaFigure(const Solution& solution) {
  Chart chart{
      "seconds from the start", "one sigma (m)", {{"north", "#2563eb"}, {"east", "#d97706"}, {"down", "#0f9d76"}}};
  for (const nav::TrajectoryPoint& point : solution.best) {
    for (int axis = 0; axis < 3; ++axis)
      chart.series[axis].points.emplace_back(point.t - solution.clock.start_t, point.positionSigma()[axis]);
  }
  return svgChart(chart);
}

std::string checksTable(const Trust& trust) {
  std::vector<HtmlRow> rows;
  for (const Check& check : trust.checks)
    rows.push_back({check.name, check.passed() ? "passed" : "failed", check.text});
  return htmlTable({"Check", "Result", "What it found"}, rows);
}

/// The solved track less the recorded positions.
std::string departuresFigure(const Results& results) {
  Chart chart{"seconds from the start",
              "solved less recorded (m)",
              {{"north", "#2563eb"}, {"east", "#d97706"}, {"down", "#0f9d76"}}};
  for (const auto& [t, ned] : results.departures) {
    for (int axis = 0; axis < 3; ++axis)
      chart.series[axis].points.emplace_back(t - results.solution.clock.start_t, ned[axis]);
  }
  return results.departures.size() < 2 ? "" : svgChart(chart);
}

std::string updatesTable(const std::vector<nav::UpdateRecord>& updates) {
  std::map<std::string, std::array<int, 2>> counts;
  for (const nav::UpdateRecord& update : updates) ++counts[nameOf(update.kind)][update.accepted ? 0 : 1];
  std::vector<HtmlRow> rows;
  rows.reserve(counts.size());
  for (const auto& [kind, count] : counts) rows.push_back({kind, std::to_string(count[0]), std::to_string(count[1])});
  return htmlTable({"Aid", "Accepted", "Rejected"}, rows);
}

std::string loopsTable(const Solution& solution) {
  constexpr std::size_t kMostRows = 100;
  std::vector<HtmlRow> rows;
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.kind != nav::Aid::kLoop) continue;
    if (rows.size() == kMostRows) {
      rows.push_back({"…", "", "", "", "updates.csv has the rest"});
      break;
    }
    rows.push_back({fmt::format("{:.1f}", update.t - solution.clock.start_t),
                    fmt::format("{}", fmt::join(update.frames, ", ")), std::to_string(update.inliers),
                    update.innovation_m ? fmt::format("{:.2f}", *update.innovation_m) : "",
                    solution.refinement.bearsOut(update) ? "closed"
                    : update.accepted                    ? "dropped by the smoother"
                                                         : "refused: " + update.reason});
  }
  return htmlTable({"Seconds", "Frames", "Points", "Correction (m)", "Result"}, rows);
}

std::string handPointsList(const Results& results) {
  return htmlList(Json::parse(results.settings).value("tie_points", std::vector<std::string>()));
}

std::string unmatchedTable(const Solution& solution) {
  const bool any_matched = solution.count(FrameStatus::kMatched) > 0;
  std::vector<HtmlRow> rows;
  for (std::size_t i = 0; i < solution.frames.size(); ++i) {
    const FrameResult& frame = solution.frames[i];
    if (frame.status == FrameStatus::kRejected || (any_matched && frame.status == FrameStatus::kNavigationOnly))
      rows.push_back({std::to_string(i), frame.name, nameOf(frame.status), frame.note});
  }
  return htmlTable({"Frame", "File", "Status", "Why"}, rows);
}

}  // namespace

std::string reportPage(const Results& results, const fs::path& mosaic_file) {
  const Solution& solution = results.solution;
  std::vector<HtmlRow> facts;
  for (const auto& [label, value] : factsOf(results)) facts.push_back({label, value});
  std::vector<HtmlRow> stages{
      {"Run on", utcText(static_cast<double>(std::time(nullptr))).substr(0, std::size("YYYY-MM-DD") - 1)}};
  for (const auto& [stage, seconds] : results.seconds) stages.push_back({stage, fmt::format("{:.1f} s", seconds)});

  const std::string body =
      htmlSection("What can be trusted", htmlList(verdictOn(results))) + htmlSection("Result", htmlTable({}, facts)) +
      htmlSection("Checks", checksTable(results.trust)) +
      htmlSection("Warnings", htmlList(sentencesOf(results.findings.warnings))) +
      htmlSection("Assumed", htmlList(sentencesOf(results.findings.assumptions))) +
      (results.mosaic ? htmlSection("Mosaic and track",
                                    mosaicFigure(mosaic_file, std::array{ColouredTrack{&solution.best, "#ffb000"}}))
                      : htmlSection("Track", planFigure(solution))) +
      htmlSection("Uncertainty of position", sigmaFigure(solution)) +
      htmlSection("Against the recorded positions", departuresFigure(results)) + qualitySections(results) +
      htmlSection("The filter's updates", updatesTable(solution.updates)) + htmlSection("Loops", loopsTable(solution)) +
      htmlSection("Tie points by hand", handPointsList(results)) +
      htmlSection("Frames not matched", unmatchedTable(solution)) + htmlSection("Time taken", htmlTable({}, stages));
  return htmlPage(results.name, body);
}

}  // namespace triptych::app
