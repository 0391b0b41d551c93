#pragma once

#include <ostream>
#include <string>

#include "app/command/commands.h"

namespace triptych::app {

constexpr const char* kClearLine = "\r\x1B[K";

/// Shows progress as one line that is redrawn on a terminal, and as a line for each stage in a log.
class ProgressBar {
 public:
  ProgressBar(std::ostream& stream, bool is_terminal) : stream_(stream), is_terminal_(is_terminal) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  /// Clears the line.
  ~ProgressBar();

  void show(const std::string& stage, double fraction);

 private:
  std::ostream& stream_;
  bool is_terminal_;
  std::string stage_;
};

template <typename Work>
auto withProgressBar(const Console& console, const Work& work) {
  ProgressBar bar(console.messages, console.is_terminal);
  Progress progress([&](const std::string& stage, double fraction) { bar.show(stage, fraction); }, console.stop);
  return work(progress);
}

}  // namespace triptych::app
