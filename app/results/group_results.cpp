#include "app/results/group_results.h"

#include <fmt/format.h>

#include "app/results/html.h"
#include "app/results/mosaic_figure.h"
#include "app/results/summary.h"
#include "app/results/svg_chart.h"
#include "app/results/verdict.h"
#include "app/settings/vehicle_names.h"

namespace triptych::app {
namespace {

std::vector<Finding> gathered(std::span<const Results> vehicles, std::vector<Finding> Findings::*kind) {
  std::vector<Finding> all;
  for (const Results& vehicle : vehicles) {
    for (const Finding& finding : vehicle.findings.*kind) {
      const bool is_common = std::ranges::all_of(
          vehicles, [&](const Results& other) { return std::ranges::count(other.findings.*kind, finding) > 0; });
      if (!is_common || &vehicle == vehicles.data())
        all.push_back({finding.code, is_common ? "Each flight" : vehicle.name, finding.sentence(), finding.arguments});
    }
  }
  return all;
}

std::string vehiclesSections(std::span<const Results> vehicles) {
  std::string html;
  for (const Results& vehicle : vehicles) {
    std::vector<HtmlRow> rows;
    for (const auto& [label, value] : factsOf(vehicle)) rows.push_back({label, value});
    html += htmlSection(vehicle.name, htmlList(verdictOn(vehicle)) + htmlTable({}, rows));
  }
  return html;
}

std::string tracksSection(std::span<const Results> vehicles, const fs::path& mosaic_file) {
  Chart plan{"east (m)", "north (m)", {}, true};
  std::vector<ColouredTrack> tracks;
  for (int i = 0; i < std::ssize(vehicles); ++i) {
    tracks.push_back({&vehicles[i].solution.best, colourOfVehicle(i)});
    Series& series = plan.series.emplace_back(Series{vehicles[i].name, colourOfVehicle(i)});
    for (const nav::TrajectoryPoint& point : vehicles[i].solution.best)
      series.points.emplace_back(vehicles.front().solution.world.toPlan(point.position).reverse());
  }
  return fs::exists(mosaic_file)
             ? htmlSection("Mosaic and tracks", htmlLegend(plan) + mosaicFigure(mosaic_file, tracks))
             : htmlSection("Tracks", svgChart(plan));
}

std::string groupSigmaFigure(std::span<const Results> vehicles) {
  double start_t = std::numeric_limits<double>::infinity();
  for (const Results& vehicle : vehicles) start_t = std::min(start_t, vehicle.solution.best.front().t);
  Chart chart{.x_label = "seconds from the first start", .y_label = "one sigma (m)", .is_logarithmic = true};
  for (int i = 0; i < std::ssize(vehicles); ++i) {
    Series& series = chart.series.emplace_back(Series{vehicles[i].name, colourOfVehicle(i)});
    for (const nav::TrajectoryPoint& point : vehicles[i].solution.best)
      series.points.emplace_back(point.t - start_t, point.positionSigma().norm());
  }
  return svgChart(chart);
}

std::string linksTable(std::span<const Results> vehicles) {
  constexpr std::size_t kMostRows = 200;
  std::vector<HtmlRow> rows;
  for (const Results& vehicle : vehicles) {
    for (const nav::UpdateRecord& update : vehicle.solution.updates) {
      const std::optional<NamedTriplet> frames = namedFramesOf(update);
      if (!frames) continue;
      rows.push_back({vehicle.name, fmt::format("{:.1f}", update.t - vehicle.solution.clock.start_t), toText(*frames),
                      std::to_string(update.inliers),
                      update.innovation_m ? fmt::format("{:.2f}", *update.innovation_m) : "",
                      update.accepted ? "applied" : "refused: " + update.reason});
    }
  }
  if (rows.size() > kMostRows) {
    rows.resize(kMostRows);
    rows.push_back({"…", "", "", "", "", "each vehicle's updates.csv has the rest"});
  }
  return htmlTable({"Vehicle", "Seconds", "Frames", "Points", "Correction (m)", "Result"}, rows);
}

std::string trafficTable(std::span<const Results> vehicles) {
  std::vector<HtmlRow> rows;
  for (const Results& vehicle : vehicles) {
    const std::optional<nav::Traffic>& traffic = vehicle.solution.traffic;
    if (!traffic) continue;
    HtmlRow& row = rows.emplace_back(HtmlRow{vehicle.name});
    for (const auto& [messages, bytes] : traffic->sent)
      row.push_back(fmt::format("{} ({})", messages, bytesText(bytes)));
    for (const std::int64_t count : {traffic->received, traffic->lost, traffic->out_of_range})
      row.push_back(std::to_string(count));
  }
  return htmlTable({"Vehicle", "Queries", "Replies", "Notices", "Corrections", "Received", "Lost", "Out of range"},
                   rows);
}

}  // namespace

// The Okabe-Ito palette comes first, without the colours that have another meaning on the map.
std::string colourOfVehicle(int vehicle) {
  constexpr std::array kColours{"#f5a800", "#2f9be8", "#e0569f", "#22b573", "#a27bf0",
                                "#d55e00", "#19bcc4", "#a3b820", "#b5835a", "#7f8fe0"};
  return kColours.at(vehicle % kColours.size());
}

Findings findingsOf(std::span<const Results> vehicles) {
  return {gathered(vehicles, &Findings::assumptions), gathered(vehicles, &Findings::warnings)};
}

void writeGroupResults(const fs::path& folder, std::span<const Results> vehicles,
                       const std::optional<mosaic::MosaicFacts>& mosaic) {
  std::vector<std::string> names;
  for (const Results& vehicle : vehicles) names.push_back(vehicle.name);
  const Results group{.name = listOf(names),
                      .mosaic = mosaic,
                      .seconds = vehicles.front().seconds,
                      .findings = findingsOf(vehicles),
                      .settings = vehicles.front().settings};
  writeGroupSummary(folder / kSummaryFile, group, vehicles);
  writeFile(folder / kReportFile,
            htmlPage(group.name, vehiclesSections(vehicles) +
                                     htmlSection("Warnings", htmlList(sentencesOf(group.findings.warnings))) +
                                     htmlSection("Assumed", htmlList(sentencesOf(group.findings.assumptions))) +
                                     tracksSection(vehicles, folder / kMosaicFile) +
                                     htmlSection("Uncertainty of position", groupSigmaFigure(vehicles)) +
                                     htmlSection("Updates across vehicles", linksTable(vehicles)) +
                                     htmlSection("Messages sent", trafficTable(vehicles))));
}

}  // namespace triptych::app
