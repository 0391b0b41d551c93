#include "app/study/study_report.h"

#include <fmt/core.h>

#include "app/results/html.h"
#include "app/study/group_report.h"
#include "app/study/study_charts.h"

namespace triptych::app {
namespace {

std::string setUpTable(const StudyResults& results) {
  const StudyPlan& plan = results.plan;
  return htmlTable(
      {}, {{"Runs", fmt::format("{}, from seed {}", plan.runs, results.seed)},
           {"Image points", fmt::format("{} a frame or triplet, with {:g} px of noise", plan.points, plan.noise_px)},
           {"Aids", nameOf(plan.aids)},
           {"Scheduled triplets", std::to_string(plan.triplets.size() + plan.shared_triplets.size())}});
}

std::string keyTable(const StudyResults& results) {
  const auto three = [](const StateVector& values) {
    return fmt::format("{:.2f}, {:.2f}, {:.2f}", values[0], values[1], values[2]);
  };
  std::vector<HtmlRow> rows;
  for (const std::size_t row : results.keyRows()) {
    for (const MethodErrors& method : results.methods) {
      const ErrorStatistics& errors = method.by_time[row];
      rows.push_back({fmt::format("{:g} s", results.times[row]), method.name, three(errors.rms()),
                      three(errors.sigma()), fmt::format("{:.2f}", errors.nees())});
    }
  }
  return htmlTable({"Time", "Method", "RMS north, east, down (m)", "Sigma (m)", "NEES / 3"}, rows);
}

std::string updatesTable(const StudyResults& results) {
  std::vector<HtmlRow> rows;
  for (const MethodErrors& method : results.methods) {
    for (const auto& [kind, counts] : method.updates)
      rows.push_back({method.name, nameOf(kind), std::to_string(counts[0]), std::to_string(counts[1])});
  }
  return htmlTable({"Method", "Aid", "Accepted, in all runs", "Refused"}, rows);
}

std::string neesFigure(const StudyResults& results) {
  const auto [least, most] = neesBounds(results.plan.runs);
  return svgChart(neesChart(results)) +
         fmt::format(
             "<p>An honest filter lies between {:.2f} and {:.2f} at 95% of times. Above that it is overconfident.</p>",
             least, most);
}

std::string smallFigures(const std::vector<Chart>& charts) {
  std::string figures;
  for (const Chart& chart : charts) figures += svgChart(chart);
  return charts.empty() ? "" : htmlLegend(charts.front()) + R"(<div class="grid">)" + figures + "</div>";
}

std::string sweepFigure(const StudyResults& results, std::size_t index) {
  const Chart chart = sweepChart(results, index);
  HtmlRow header{chart.x_label};
  std::vector<HtmlRow> rows;
  for (const SweepPoint& point : results.sweeps[index]) rows.push_back({fmt::format("{:g}", point.value)});
  for (const Series& series : chart.series) {
    header.push_back(series.name);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(fmt::format("{:.2f}", series.points[i].y()));
  }
  return svgChart(chart) + htmlTable(header, rows) + smallFigures(fixCharts(results, index));
}

std::string stateFigures(const StudyResults& results, const MethodErrors& method) {
  std::vector<Chart> charts;
  for (int state = 0; state < StateVector::RowsAtCompileTime; ++state)
    charts.push_back(stateChart(results, method, state));
  return smallFigures(charts);
}

}  // namespace

std::string studyPage(const StudyResults& results) {
  std::string body = htmlSection("Set-up", setUpTable(results)) +
                     htmlSection("Warnings", htmlList(sentencesOf(results.findings.warnings))) +
                     htmlSection(results.vehicles.size() > 1 ? "Position, all vehicles together" : "Position",
                                 keyTable(results) + svgChart(positionChart(results))) +
                     htmlSection("Is the uncertainty honest?", neesFigure(results)) + groupSections(results);
  for (std::size_t i = 0; i < results.sweeps.size(); ++i)
    body += htmlSection("Sweep of " + results.plan.sweeps[i].parameter, sweepFigure(results, i));
  body += htmlSection("Updates", updatesTable(results));
  // Of several vehicles, the last is as good as any to show.
  const StudyResults last = results.ofVehicle(results.vehicles.size() - 1);
  const std::string whose = results.vehicles.size() > 1 ? " of " + results.vehicles.back() : "";
  for (const MethodErrors& method : std::span(last.methods).subspan(1))
    body += htmlSection("All fifteen states" + whose + ": " + method.name, stateFigures(last, method));
  return htmlPage("Study: " + results.name, body);
}

}  // namespace triptych::app
