#pragma once

#include <optional>

#include <tbb/global_control.h>

namespace triptych::app {

/// Configures the process's thread count and allocator for a long job.
class JobResources {
 public:
  /// By default there is a thread for each core.
  explicit JobResources(std::optional<int> threads);
  JobResources(const JobResources&) = delete;
  JobResources& operator=(const JobResources&) = delete;
  ~JobResources();

 private:
  tbb::global_control threads_;
};

}  // namespace triptych::app
