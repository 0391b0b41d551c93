#pragma once

#include <atomic>

namespace triptych::app {

/// While an instance lives, Ctrl+C does not force an exit, because the process is moving results in or stopping its
/// child processes.
class Tidying {
 public:
  Tidying() { ++count_; }
  Tidying(const Tidying&) = delete;
  Tidying& operator=(const Tidying&) = delete;
  ~Tidying() { --count_; }

  [[nodiscard]] static bool isUnderway() { return count_ > 0; }

 private:
  static inline std::atomic<int> count_ = 0;
};

}  // namespace triptych::app
