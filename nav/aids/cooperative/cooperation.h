#pragma once

#include <array>
#include <cstdint>
#include <limits>

namespace triptych::nav {

struct FrameOfVehicle {
  int vehicle = 0;
  int frame = 0;

  auto operator<=>(const FrameOfVehicle&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// Frames of two or three vehicles, in order of time. The last one's vehicle asks for the others, and is corrected.
using SharedTriplet = std::array<FrameOfVehicle, 3>;

/// The radio link between the vehicles of a group.
struct LinkOptions {
  double range_m = std::numeric_limits<double>::infinity();
  double delay_s = 0;  ///< One way.
  double loss = 0;     ///< The share of messages that a receiver misses.
  double repeats = 0;  ///< The share that it gets twice.
  double query_every_s = 3;
  /// Whether a vehicle that gave its latest frames is corrected too, and not only the one that asked.
  bool updates_participants = false;
  std::uint64_t seed = 1;  ///< Chooses what is lost.
};

/// What one vehicle sent, of one kind. A broadcast counts once.
struct SentCount {
  std::int64_t messages = 0;
  std::int64_t bytes = 0;
};

struct Traffic {
  static constexpr std::array kKinds{"queries", "replies", "notices", "corrections"};

  std::array<SentCount, kKinds.size()> sent;
  std::int64_t received = 0;
  std::int64_t lost = 0;
  std::int64_t out_of_range = 0;

  [[nodiscard]] std::int64_t bytes() const;
  Traffic& operator+=(const Traffic& other);
};

}  // namespace triptych::nav
