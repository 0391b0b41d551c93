#include "app/study/study_report.h"

#include <fmt/core.h>

#include "app/results/html.h"
#include "app/results/svg_chart.h"

namespace triptych::app {
namespace {

constexpr const char* kGrey = "#8a949e";

/// Inertial alone, then the methods. Okabe and Ito's colours, which colour-blind readers can tell apart.
const char* colourOf(std::size_t method) {
  constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
  return method == 0 ? kGrey : kColours[(method - 1) % kColours.size()];
}

template <typename Figure>
Series overTime(const StudyResults& results, const MethodErrors& method, Series series, const Figure& figure) {
  for (std::size_t row = 0; row < results.times.size(); ++row)
    series.points.emplace_back(results.times[row], figure(method.by_time[row]));
  return series;
}

std::string setUpTable(const StudyResults& results) {
  const StudyPlan& plan = results.plan;
  return htmlTable(
      {}, {{"Runs", fmt::format("{}, from seed {}", plan.runs, results.seed)},
           {"Image points", fmt::format("{} a frame or triplet, with {:g} px of noise", plan.points, plan.noise_px)},
           {"Aids", nameOf(plan.aids)},
           {"Scheduled triplets", std::to_string(plan.triplets.size())}});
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
      rows.push_back({method.name, kind, std::to_string(counts[0]), std::to_string(counts[1])});
  }
  return htmlTable({"Method", "Aid", "Accepted, in all runs", "Refused"}, rows);
}

std::string positionFigure(const StudyResults& results) {
  Chart chart{.x_label = "seconds", .y_label = "RMS position error (m)", .is_logarithmic = true};
  for (const MethodErrors& method : results.methods) {
    chart.series.push_back(overTime(results, method, {method.name, colourOf(chart.series.size())},
                                    [](const ErrorStatistics& errors) { return errors.rms().head<3>().norm(); }));
  }
  return svgChart(chart);
}

std::string neesFigure(const StudyResults& results) {
  Chart chart{.x_label = "seconds", .y_label = "NEES / 3 of the position", .is_logarithmic = true};
  for (const MethodErrors& method : results.methods) {
    chart.series.push_back(overTime(results, method, {method.name, colourOf(chart.series.size())},
                                    [](const ErrorStatistics& errors) { return errors.nees(); }));
  }
  const auto [least, most] = neesBounds(results.plan.runs);
  chart.series.push_back({"95% bounds", "#1f2933", {{0, least}, {results.times.back(), least}}, true});
  chart.series.push_back({"", "#1f2933", {{0, most}, {results.times.back(), most}}, true});
  return svgChart(chart) + fmt::format(
                               "<p>An honest filter lies between {:.2f} and {:.2f} at 95% of times. Above "
                               "that it is overconfident.</p>",
                               least, most);
}

std::string sweepFigure(const StudyResults& results) {
  if (results.sweep.empty()) return "";
  const Sweep& sweep = results.plan.sweep.value();
  Chart chart{sweep.parameter, fmt::format("RMS position error at {:g} s (m)", sweep.at_s)};
  HtmlRow header{sweep.parameter};
  for (const StudyMethod& method : results.plan.methods) {
    chart.series.push_back({method.name, colourOf(chart.series.size() + 1)});
    header.push_back(method.name);
  }
  std::vector<HtmlRow> rows;
  for (const SweepPoint& point : results.sweep) {
    HtmlRow& row = rows.emplace_back(HtmlRow{fmt::format("{:g}", point.value)});
    for (std::size_t i = 0; i < point.methods.size(); ++i) {
      const double rms = point.methods[i].by_time.front().rms().head<3>().norm();
      chart.series[i].points.emplace_back(point.value, rms);
      row.push_back(fmt::format("{:.2f}", rms));
    }
  }
  return svgChart(chart) + htmlTable(header, rows);
}

std::string stateFigures(const StudyResults& results, const MethodErrors& method) {
  std::string charts;
  std::string legend;
  for (int i = 0; i < StateVector::RowsAtCompileTime; ++i) {
    const StateGroup& group = kStateGroups[i / 3];
    const auto rms = [i](const ErrorStatistics& errors) { return errors.rms()[i]; };
    const Chart chart{.x_label = "seconds",
                      .y_label = fmt::format("{}, {} ({})", group.title, group.axes[i % 3], group.unit),
                      .series = {overTime(results, results.methods.front(), {"RMS of inertial alone", kGrey}, rms),
                                 overTime(results, method, {"size of the mean error", "#9fd8c5", {}, false, true},
                                          [i](const ErrorStatistics& errors) { return std::abs(errors.mean()[i]); }),
                                 overTime(results, method, {"RMS error", "#0072b2"}, rms),
                                 overTime(results, method, {"the filter's sigma", "#d55e00", {}, true},
                                          [i](const ErrorStatistics& errors) { return errors.sigma()[i]; })},
                      .is_logarithmic = true,
                      .is_small = true};
    charts += svgChart(chart);
    legend = htmlLegend(chart);
  }
  return legend + R"(<div class="grid">)" + charts + "</div>";
}

}  // namespace

std::string studyPage(const StudyResults& results) {
  std::string body = htmlSection("Set-up", setUpTable(results)) +
                     htmlSection("Warnings", htmlList(results.findings.warnings)) +
                     htmlSection("Position", keyTable(results) + positionFigure(results)) +
                     htmlSection("Is the uncertainty honest?", neesFigure(results)) +
                     htmlSection("Sweep", sweepFigure(results)) + htmlSection("Updates", updatesTable(results));
  for (const MethodErrors& method : std::span(results.methods).subspan(1))
    body += htmlSection("All fifteen states: " + method.name, stateFigures(results, method));
  return htmlPage("Study: " + results.name, body);
}

}  // namespace triptych::app
