#pragma once

#include <atomic>

namespace triptych::app {

/// While one lives, the process is let finish even after Ctrl+C: it is moving files in, or stopping other processes.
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
