#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <functional>

#include <fmt/core.h>

namespace triptych::test {

/// Prints how long some work took, and the longest that the event loop went without a turn meanwhile.
inline void timed(const std::string& what, const std::function<void()>& work) {
  QElapsedTimer whole;
  QElapsedTimer gap;
  qint64 longest_ms = 0;
  QTimer heartbeat;
  QObject::connect(&heartbeat, &QTimer::timeout, [&] { longest_ms = std::max(longest_ms, gap.restart()); });
  heartbeat.start(2);
  whole.start();
  gap.start();
  work();
  fmt::print("{:<44}{:7.2f} s, longest stall {:4} ms\n", what, static_cast<double>(whole.elapsed()) / 1000,
             std::max(longest_ms, gap.elapsed()));
  std::fflush(stdout);
}

}  // namespace triptych::test
