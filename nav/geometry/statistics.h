#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace triptych::nav {

/// The median length of a vector of one, two and three unit normal errors.
constexpr double kMedianNorm1d = 0.674;
constexpr double kMedianNorm2d = 1.177;
constexpr double kMedianNorm3d = 1.538;

/// The value that `fraction` of the others lie below. `values` must not be empty.
inline double quantile(std::vector<double> values, double fraction) {
  const auto nth = values.begin() + std::lround(fraction * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

inline double median(std::vector<double> values) {
  return quantile(std::move(values), 0.5);
}

/// The chi-square quantile with the same tail probability as `sigmas` on one side of a normal (Wilson and Hilferty).
inline double chiSquareBound(int freedoms, double sigmas) {
  const double spread = 2.0 / (9.0 * freedoms);
  return freedoms * std::pow(1 - spread + sigmas * std::sqrt(spread), 3);
}

}  // namespace triptych::nav
