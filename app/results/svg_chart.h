#pragma once

#include <string>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::app {

/// Text made safe for HTML or SVG, in content or in an attribute.
std::string escapeHtml(std::string_view text);

struct Series {
  std::string name;
  std::string colour;
  std::vector<Vector2d> points;
};

/// An SVG polyline, thinned to what a page can show.
std::string svgLine(const Series& series);

struct Chart {
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;  ///< There must be a point in one of them.
  bool is_plan = false;        ///< Both axes then have one scale. Otherwise the y axis takes in zero.
};

std::string svgChart(const Chart& chart);

}  // namespace triptych::app
