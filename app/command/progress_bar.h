#pragma once

#include <ostream>
#include <string>

namespace triptych::app {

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

}  // namespace triptych::app
