#include "app/import/tables/time_order.h"

#include <algorithm>

#include <fmt/core.h>

#include "nav/job/input_error.h"

namespace triptych::app {

std::vector<std::size_t> risingTimes(std::span<const double> times, std::span<const std::size_t> lines,
                                     const fs::path& file, Findings& findings) {
  constexpr std::size_t kMostBackwardInARow = 20;
  std::vector<std::size_t> kept;
  std::vector<std::string> dropped;
  std::size_t backward = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto follows = [&](std::size_t at) { return kept.empty() || times[at] > times[kept.back()]; };
    // One stamp far ahead must cost itself, and not all those that it overtakes.
    const bool leaps = i + 2 < times.size() && times[i] > times[i + 2] && times[i] > times[i + 1] && follows(i + 1);
    if (follows(i) && !leaps) {
      kept.push_back(i);
      backward = 0;
      continue;
    }
    dropped.push_back(std::to_string(lines[i]));
    if (++backward > kMostBackwardInARow) {
      const std::size_t first = i - kMostBackwardInARow;
      throw InputError("time-stops-rising", lineOf(file, lines[first]),
                       phrase("the time stops rising, at {} s", times[first]),
                       "Sort the rows by time, or split the file where its clock was reset");
    }
  }
  if (!dropped.empty()) {
    findings.warn("times-out-of-order", file.string(),
                  phrase("left out {} with a repeated or out-of-order time, at line {}.",
                         countOf(dropped.size(), "row"), listOf(dropped)));
  }
  return kept;
}

}  // namespace triptych::app
