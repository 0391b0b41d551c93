#pragma once

#include <functional>
#include <memory>

#include "nav/sensors/readings.h"

namespace triptych::nav {

class AidFactors;
class SensorAid;

struct SensorOptions {
  double gnss_gate_sigmas = 4.5;  ///< A fix passes if its chi-square is no rarer than a normal error of so many sigmas.
};

/// What an aid with readings of its own gives the registry.
struct SensorModule {
  /// Takes out its readings at the times that `is_dropped` picks.
  void (*drop)(Readings& readings, const std::function<bool(double t)>& is_dropped);
  std::unique_ptr<SensorAid> (*for_filter)(const Readings& readings, const SensorOptions& options);
  /// `chain` is the graph's chain of the vehicle that the readings are from.
  std::unique_ptr<AidFactors> (*for_graph)(const Readings& readings, std::size_t chain);
};

template <typename Reading>
std::vector<double> timesOf(const std::vector<Reading>& readings) {
  std::vector<double> times;
  times.reserve(readings.size());
  for (const Reading& reading : readings) times.push_back(reading.t);
  return times;
}

/// A `drop` for the readings in one member.
template <auto Member>
void dropFrom(Readings& readings, const std::function<bool(double t)>& is_dropped) {
  std::erase_if(readings.*Member, [&](const auto& reading) { return is_dropped(reading.t); });
}

}  // namespace triptych::nav
