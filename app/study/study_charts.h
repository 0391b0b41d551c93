#pragma once

#include "app/results/svg_chart.h"
#include "app/study/study.h"

/// A study's plots, for its report and for the window.
namespace triptych::app {

Chart positionChart(const StudyResults& results);
Chart neesChart(const StudyResults& results);
/// The study must have a sweep.
Chart sweepChart(const StudyResults& results);
/// `state` counts the fifteen of `kStateGroups`.
Chart stateChart(const StudyResults& results, const MethodErrors& method, int state);

}  // namespace triptych::app
