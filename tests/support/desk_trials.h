#pragma once

#include "tests/support/flights.h"

namespace triptych::test {

/// Renders a drone's video of so many seconds, runs it in `folder`, and returns the rendered flight. The project is
/// `folder / "project"`.
fs::path runRenderedVideo(const fs::path& folder, std::uint64_t seed, int seconds);

struct ClickScore {
  /// These are of keyframes, and then of the frames between them.
  std::array<int, 2> clicks{};
  std::array<int, 2> within_ce90{};
  std::vector<double> errors_m;

  /// Locates pixels all over that video, and counts them in.
  void add(const fs::path& flight, const fs::path& project);
};

struct ChangeScore {
  int found = 0;  ///< Of ten.
  int false_ones = 0;
};

/// Flies twice over one ground, with other exposure and GNSS errors. Five things are there only the first time, and
/// five only the second. The projects are `first` and `second`, in `folder`.
std::vector<nav::Geodetic> runChangedFlights(const fs::path& folder, std::uint64_t seed);
/// Compares them.
ChangeScore scoreChanges(const fs::path& folder, const std::vector<nav::Geodetic>& things);

}  // namespace triptych::test
