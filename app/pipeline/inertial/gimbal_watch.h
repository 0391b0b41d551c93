#pragma once

#include "app/pipeline/job/job.h"
#include "nav/inertial/strapdown.h"

namespace triptych::app {

/// Finds frames whose gimbal stood still while its recorded angles went on, as commanded ones do, and those whose
/// record froze while the gimbal went on.
class GimbalWatch {
 public:
  explicit GimbalWatch(const Job& job) : job_(job) {}

  /// For each readable frame in turn, with the filter's state at its time.
  bool isStuck(int frame, const nav::InertialState& state);

 private:
  const Job& job_;
  std::optional<std::pair<int, Quaterniond>> last_;  ///< A frame, and its camera's attitude in the world.
};

}  // namespace triptych::app
