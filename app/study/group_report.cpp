#include "app/study/group_report.h"

#include <fmt/core.h>

#include "app/results/html.h"
#include "app/study/study_charts.h"

namespace triptych::app {
namespace {

/// Over the second half, where the methods have had time to differ.
std::string vehiclesTable(const StudyResults& results) {
  HtmlRow header{"Vehicle"};
  for (const MethodErrors& method : results.methods) header.push_back(method.name);
  std::vector<HtmlRow> rows;
  for (std::size_t vehicle = 0; vehicle < results.vehicles.size(); ++vehicle) {
    HtmlRow& row = rows.emplace_back(HtmlRow{results.vehicles[vehicle]});
    for (const MethodErrors& method : results.methods) {
      ErrorStatistics pooled;
      for (const ErrorStatistics& errors : std::span(method.by_vehicle[vehicle]).subspan(results.times.size() / 2))
        pooled += errors;
      row.push_back(fmt::format("{:.1f} m ({:.2f})", pooled.rms().head<3>().norm(), pooled.nees()));
    }
  }
  return "<p>The RMS position error over the second half of the flight, and its NEES / 3. A method that ignores the "
         "correlations counts the same information again and again, so its NEES lies above 1.</p>" +
         htmlTable(header, rows);
}

std::string linkTable(const StudyResults& results) {
  const double runs = results.plan.runs;
  const auto milliseconds = [](const CostStatistics& costs, int quarter) {
    return costs.updates[quarter] > 0 ? fmt::format("{:.1f}", costs.milliseconds(quarter)) : "";
  };
  std::vector<HtmlRow> rows;
  for (const MethodErrors& method : results.methods) {
    if (method.traffic.bytes() == 0) continue;
    HtmlRow& row = rows.emplace_back(HtmlRow{method.name});
    for (const auto& [messages, bytes] : method.traffic.sent)
      row.push_back(fmt::format("{:.0f} ({:.2f} MB)", static_cast<double>(messages) / runs,
                                static_cast<double>(bytes) / runs / 1e6));
    row.insert(row.end(), {fmt::format("{:.0f}", static_cast<double>(method.traffic.lost) / runs),
                           milliseconds(method.costs, 0), milliseconds(method.costs, CostStatistics::kQuarters - 1)});
  }
  return htmlTable({"Method", "Queries", "Replies", "Notices", "Corrections", "Copies lost",
                    "An update in the first quarter (ms)", "In the last (ms)"},
                   rows);
}

}  // namespace

std::string groupSections(const StudyResults& results) {
  constexpr std::size_t kMostCharted = 4;
  if (results.vehicles.size() < 2) return "";
  std::string sections = htmlSection("Each vehicle", vehiclesTable(results)) +
                         htmlSection("Messages and costs, for one run", linkTable(results));
  for (std::size_t i = 0; i < results.vehicles.size() && results.vehicles.size() <= kMostCharted; ++i) {
    const StudyResults own = results.ofVehicle(i);
    sections += htmlSection(results.vehicles[i], svgChart(positionChart(own)) + svgChart(neesChart(own)));
  }
  return sections;
}

}  // namespace triptych::app
