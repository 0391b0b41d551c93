#pragma once

#include <span>
#include <vector>

namespace triptych::nav {

struct PressureAltitude {
  double t = 0;
  double height_m = 0;  ///< Where the standard atmosphere has the pressure that was read.
};

struct BarometerModel {
  double sigma_m = 0.5;     ///< Of one reading.
  double bias_walk = 0.05;  ///< The random walk of its bias, as the weather and its own warmth change (m/sqrt(s)).
};

/// The ICAO standard atmosphere, to 20 km.
double standardHeight(double pressure_pa);
double standardPressure(double height_m);

/// The means over each half second. Gusts and the rotors' wash make faster readings far from independent.
std::vector<PressureAltitude> averaged(std::span<const PressureAltitude> readings);

}  // namespace triptych::nav
