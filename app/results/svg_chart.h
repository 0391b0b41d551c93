#pragma once

#include <string>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::app {

struct Series {
  std::string name;  ///< If empty, the series is left out of the legend.
  std::string colour;
  std::vector<Vector2d> points;
  bool is_dashed = false;
  bool may_leave_chart = false;  ///< It does not set the axis range; smaller values are drawn at the bottom.
};

/// An SVG polyline, thinned to about `most_points`.
std::string svgLine(const Series& series, std::size_t most_points = 1500);

struct Chart {
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  bool is_plan = false;         ///< A map view: both axes have the same scale.
  bool is_logarithmic = false;  ///< In y. A linear y axis includes zero, except in a plan.
  bool is_small = false;        ///< A third of the page wide, and with no legend.
};

std::string svgChart(Chart chart);
std::string htmlLegend(const Chart& chart);

}  // namespace triptych::app
