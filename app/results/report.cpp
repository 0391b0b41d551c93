#include "app/results/report.h"

#include <map>

#include <fmt/core.h>

#include "app/results/svg_chart.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/image/image_file.h"

namespace triptych::app {
namespace {

using Row = std::vector<std::string>;

constexpr const char* kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; max-width: 860px; margin: 2em auto; padding: 0 1em }
h1 { margin-bottom: 0 } h2 { margin-top: 1.8em; font-size: 1.15em } small { color: #66737f }
table { border-collapse: collapse; width: 100% }
td, th { text-align: left; padding: .3em 1em .3em 0; border-bottom: 1px solid #e1e6ea; vertical-align: top }
svg { width: 100%; max-height: 90vh; font-size: 12px } svg path { stroke: #e1e6ea }
polyline { fill: none; stroke-width: 2; vector-effect: non-scaling-stroke })";

std::string base64(const std::string& bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (std::size_t k = i; k < i + 3; ++k)
      group = group << 8U | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0U);
    for (unsigned k = 0; k < 4; ++k) text += i + k <= bytes.size() ? kDigits[group >> (18 - 6 * k) & 63U] : '=';
  }
  return text;
}

std::string table(const Row& header, const std::vector<Row>& rows) {
  const auto line = [](const Row& row, const char* tag) {
    std::string html;
    for (const std::string& cell : row) html += fmt::format("<{0}>{1}</{0}>", tag, escapeHtml(cell));
    return row.empty() ? "" : "<tr>" + html + "</tr>\n";
  };
  std::string html;
  for (const Row& row : rows) html += line(row, "td");
  return rows.empty() ? "" : "<table>" + line(header, "th") + html + "</table>";
}

std::string list(const std::vector<std::string>& sentences) {
  std::string html;
  for (const std::string& sentence : sentences) html += "<li>" + escapeHtml(sentence) + "</li>\n";
  return html.empty() ? "" : "<ul>" + html + "</ul>";
}

std::string section(const char* title, const std::string& content) {
  return content.empty() ? "" : fmt::format("<h2>{}</h2>\n{}\n", title, content);
}

std::string mosaicFigure(const fs::path& file, const nav::Trajectory& trajectory) {
  const mosaic::MosaicReader reader(file);
  cv::Mat4b rgba = reader.overview(1800);
  for (cv::Vec4b& pixel : rgba) pixel = pixel[3] == 0 ? cv::Vec4b::all(255) : pixel;
  Series track{.colour = "#ffb000"};
  for (const nav::TrajectoryPoint& point : trajectory) {
    if (const auto pixel = reader.grid().pixelOf(point.position)) track.points.push_back(*pixel);
  }
  return fmt::format(
      R"(<svg viewBox="0 0 {0} {1}" role="img"><image width="{0}" height="{1}" href="data:image/jpeg;base64,{2}"/>{3}</svg>)",
      reader.grid().width, reader.grid().height, base64(mosaic::encodeImage(rgba, ".jpg")), svgLine(track));
}

std::string planFigure(const Solution& solution) {
  Series track{"track", "#d97706"};
  for (const nav::TrajectoryPoint& point : solution.best)
    track.points.emplace_back(solution.world.toPlan(point.position).reverse());
  return svgChart({"east (m)", "north (m)", {track}, true});
}

std::string sigmaFigure(const nav::Trajectory& trajectory) {
  Chart chart{
      "seconds from the start", "one sigma (m)", {{"north", "#2563eb"}, {"east", "#d97706"}, {"down", "#0f9d76"}}};
  for (const nav::TrajectoryPoint& point : trajectory) {
    for (int axis = 0; axis < 3; ++axis)
      chart.series[axis].points.emplace_back(point.t - trajectory.front().t, point.positionSigma()[axis]);
  }
  return svgChart(chart);
}

std::string updatesTable(const std::vector<nav::UpdateRecord>& updates) {
  std::map<std::string, std::array<int, 2>> counts;
  for (const nav::UpdateRecord& update : updates) ++counts[update.kind][update.accepted ? 0 : 1];
  std::vector<Row> rows;
  rows.reserve(counts.size());
  for (const auto& [kind, count] : counts) rows.push_back({kind, std::to_string(count[0]), std::to_string(count[1])});
  return table({"Aid", "Accepted", "Rejected"}, rows);
}

std::string unmatchedTable(const Solution& solution) {
  const bool any_matched = solution.count(FrameStatus::kMatched) > 0;
  std::vector<Row> rows;
  for (std::size_t i = 0; i < solution.frames.size(); ++i) {
    const FrameResult& frame = solution.frames[i];
    if (frame.status == FrameStatus::kRejected || (any_matched && frame.status == FrameStatus::kNavigationOnly))
      rows.push_back({std::to_string(i), frame.name, nameOf(frame.status), frame.note});
  }
  return table({"Frame", "File", "Status", "Why"}, rows);
}

}  // namespace

std::string reportPage(const Results& results, const fs::path& mosaic_file) {
  const Solution& solution = results.solution;
  std::vector<Row> facts;
  for (const auto& [label, value] : factsOf(results)) facts.push_back({label, value});
  std::vector<Row> stages;
  for (const auto& [stage, seconds] : results.seconds) stages.push_back({stage, fmt::format("{:.1f} s", seconds)});

  const std::string body = section("Result", table({}, facts)) + section("Warnings", list(results.findings.warnings)) +
                           section("Assumed", list(results.findings.assumptions)) +
                           (results.mosaic ? section("Mosaic and track", mosaicFigure(mosaic_file, solution.best))
                                           : section("Track", planFigure(solution))) +
                           section("Uncertainty of position", sigmaFigure(solution.best)) +
                           section("Updates", updatesTable(solution.updates)) +
                           section("Frames not matched", unmatchedTable(solution)) +
                           section("Time taken", table({}, stages));
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1><small>Triptych {2}</small>
{3}</body></html>
)",
                     escapeHtml(results.name), kStyle, TRIPTYCH_VERSION, body);
}

}  // namespace triptych::app
