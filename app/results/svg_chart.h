#pragma once

#include <string>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::app {

struct Series {
  std::string name;  ///< One with none is left out of the legend.
  std::string colour;
  std::vector<Vector2d> points;
  bool is_dashed = false;
  bool may_leave_chart = false;  ///< Its small values do not stretch the axis, and are drawn at its foot.
};

/// An SVG polyline, thinned to about `most_points`.
std::string svgLine(const Series& series, std::size_t most_points = 1500);

struct Chart {
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  bool is_plan = false;         ///< Both axes then have one scale.
  bool is_logarithmic = false;  ///< In y. With neither this nor a plan, that axis takes in zero.
  bool is_small = false;        ///< A third of the page wide, and with no legend.
};

std::string svgChart(Chart chart);
std::string htmlLegend(const Chart& chart);

}  // namespace triptych::app
