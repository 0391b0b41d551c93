#pragma once

#include "app/results/svg_chart.h"
#include "app/study/study.h"

/// A study's plots, for its report and for the window.
namespace triptych::app {

Chart positionChart(const StudyResults& results);
Chart neesChart(const StudyResults& results);
/// `index` selects one of the study's sweeps.
Chart sweepChart(const StudyResults& results, std::size_t index);
/// The terrain paper's fixes along a sweep, with their closed-form sigmas: one chart for each of `kFixParts`, or none.
std::vector<Chart> fixCharts(const StudyResults& results, std::size_t index);
/// `state` indexes the fifteen error states of `kStateGroups`.
Chart stateChart(const StudyResults& results, const MethodErrors& method, int state);

}  // namespace triptych::app
