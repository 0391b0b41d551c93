#pragma once

#include <algorithm>
#include <array>

namespace triptych::app {

/// The processor time spent on cooperative updates, in each quarter of the flight.
struct CostStatistics {
  static constexpr int kQuarters = 4;

  std::array<int, kQuarters> updates{};
  std::array<double, kQuarters> seconds{};

  void add(double share_of_flight, double spent) {
    const int quarter = std::clamp(static_cast<int>(share_of_flight * kQuarters), 0, kQuarters - 1);
    ++updates[quarter];
    seconds[quarter] += spent;
  }
  CostStatistics& operator+=(const CostStatistics& other) {
    for (int quarter = 0; quarter < kQuarters; ++quarter) {
      updates[quarter] += other.updates[quarter];
      seconds[quarter] += other.seconds[quarter];
    }
    return *this;
  }
  /// The mean time per update. NaN for a quarter with no updates.
  [[nodiscard]] double milliseconds(int quarter) const { return 1000 * seconds[quarter] / updates[quarter]; }
};

}  // namespace triptych::app
