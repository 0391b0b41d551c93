#include "app/study/study_charts.h"

#include <fmt/core.h>

namespace triptych::app {
namespace {

constexpr const char* kGrey = "#8a949e";

/// Inertial alone, then the methods. Okabe and Ito's colours, which colour-blind readers can tell apart.
const char* colourOf(std::size_t method) {
  constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
  return method == 0 ? kGrey : kColours[(method - 1) % kColours.size()];
}

template <typename Figure>
Series overTime(const StudyResults& results, const MethodErrors& method, Series series, const Figure& figure) {
  for (std::size_t row = 0; row < results.times.size(); ++row)
    series.points.emplace_back(results.times[row], figure(method.by_time[row]));
  return series;
}

template <typename Figure>
Chart byMethod(const StudyResults& results, const char* label, const Figure& figure) {
  Chart chart{.x_label = "seconds", .y_label = label, .is_logarithmic = true};
  for (const MethodErrors& method : results.methods)
    chart.series.push_back(overTime(results, method, {method.name, colourOf(chart.series.size())}, figure));
  return chart;
}

double positionRms(const ErrorStatistics& errors) {
  return errors.rms().head<3>().norm();
}

}  // namespace

Chart positionChart(const StudyResults& results) {
  return byMethod(results, "RMS position error (m)", positionRms);
}

Chart neesChart(const StudyResults& results) {
  Chart chart =
      byMethod(results, "NEES / 3 of the position", [](const ErrorStatistics& errors) { return errors.nees(); });
  const auto [least, most] = neesBounds(results.plan.runs);
  chart.series.push_back({"95% bounds", kGrey, {{0, least}, {results.times.back(), least}}, true});
  chart.series.push_back({"", kGrey, {{0, most}, {results.times.back(), most}}, true});
  return chart;
}

Chart sweepChart(const StudyResults& results, std::size_t index) {
  const Sweep& sweep = results.plan.sweeps.at(index);
  const std::string when = sweep.from_s < sweep.at_s ? fmt::format("from {:g} to", sweep.from_s) : "at";
  const StateGroup& group = kStateGroups[sweep.state.value_or(0) / 3];
  const std::string axis = sweep.state ? std::string(group.axes[*sweep.state % 3]) + " " : "";
  Chart chart{sweep.parameter,
              fmt::format("RMS {}{} error {} {:g} s ({})", axis, group.title, when, sweep.at_s, group.unit)};
  for (std::size_t i = 0; i < results.plan.methods.size(); ++i) {
    Series& series = chart.series.emplace_back(Series{results.plan.methods[i].name, colourOf(i + 1)});
    for (const SweepPoint& point : results.sweeps[index]) {
      const ErrorStatistics& errors = point.methods[i].by_time.front();
      series.points.emplace_back(point.value, sweep.state ? errors.rms()[*sweep.state] : positionRms(errors));
    }
  }
  return chart;
}

std::vector<Chart> fixCharts(const StudyResults& results, std::size_t index) {
  std::vector<Chart> charts;
  const auto& methods = results.plan.methods;
  const auto paper = std::ranges::find(methods, nav::TerrainMethod::kTwoFrame, &StudyMethod::terrain);
  for (std::size_t part = 0; part < kFixParts.size() && paper != methods.end(); ++part) {
    Chart chart{
        .x_label = results.plan.sweeps[index].parameter,
        .y_label = kFixParts[part].label,
        .series = {{"RMS error of the two-frame fixes", "#0072b2"}, {"their closed-form sigma", "#d55e00", {}, true}},
        .is_logarithmic = true,
        .is_small = true};
    for (const SweepPoint& point : results.sweeps[index]) {
      const FixStatistics& fixes = point.methods[paper - methods.begin()].fixes;
      if (fixes.count() == 0) continue;
      chart.series[0].points.emplace_back(point.value, fixes.rms(part));
      chart.series[1].points.emplace_back(point.value, fixes.sigma(part));
    }
    if (!chart.series[0].points.empty()) charts.push_back(std::move(chart));
  }
  return charts;
}

Chart stateChart(const StudyResults& results, const MethodErrors& method, int state) {
  const StateGroup& group = kStateGroups[state / 3];
  const auto rms = [state](const ErrorStatistics& errors) { return errors.rms()[state]; };
  return {.x_label = "seconds",
          .y_label = fmt::format("{}, {} ({})", group.title, group.axes[state % 3], group.unit),
          .series = {overTime(results, results.methods.front(), {"RMS of inertial alone", kGrey}, rms),
                     overTime(results, method, {"size of the mean error", "#9fd8c5", {}, false, true},
                              [state](const ErrorStatistics& errors) { return std::abs(errors.mean()[state]); }),
                     overTime(results, method, {"RMS error", "#0072b2"}, rms),
                     overTime(results, method, {"the filter's sigma", "#d55e00", {}, true},
                              [state](const ErrorStatistics& errors) { return errors.sigma()[state]; })},
          .is_logarithmic = true,
          .is_small = true};
}

}  // namespace triptych::app
