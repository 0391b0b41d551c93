#include "nav/sensors/barometer.h"

#include <cmath>

namespace triptych::nav {
namespace {

constexpr double kSeaLevelPressure = 101325;  // Pa
constexpr double kLapseLength = 44330.77;     // The temperature at sea level over the lapse rate (m).
constexpr double kPressureExponent = 5.25588;
constexpr double kTropopause = 11000;  // m. Above it the temperature is constant.
constexpr double kTropopausePressure = 22632.04;
constexpr double kScaleHeight = 6341.62;

}  // namespace

double standardHeight(double pressure_pa) {
  if (pressure_pa < kTropopausePressure)
    return kTropopause - kScaleHeight * std::log(pressure_pa / kTropopausePressure);
  return kLapseLength * (1 - std::pow(pressure_pa / kSeaLevelPressure, 1 / kPressureExponent));
}

double standardPressure(double height_m) {
  if (height_m > kTropopause) return kTropopausePressure * std::exp((kTropopause - height_m) / kScaleHeight);
  return kSeaLevelPressure * std::pow(1 - height_m / kLapseLength, kPressureExponent);
}

std::vector<PressureAltitude> averaged(std::span<const PressureAltitude> readings) {
  constexpr double kSpan = 0.499;  // s. Just short, so that readings at 2 Hz stay as they are.
  std::vector<PressureAltitude> means;
  for (auto next = readings.begin(); next != readings.end();) {
    const double from = next->t;
    PressureAltitude sum;
    double count = 0;
    for (; next != readings.end() && next->t - from < kSpan; ++next, ++count)
      sum = {sum.t + (next->t - from), sum.height_m + next->height_m};
    means.push_back({from + sum.t / count, sum.height_m / count});
  }
  return means;
}

}  // namespace triptych::nav
