#pragma once

#include "app/pipeline/job.h"

namespace triptych::app {

/// Finds frames whose gimbal stood still while its recorded angles went on, as commanded ones do.
class GimbalWatch {
 public:
  explicit GimbalWatch(const Job& job) : job_(job) {}
  /// For each readable frame in turn, with the attitude that the IMU and the recorded angles give its camera.
  bool isStuck(int frame, const Quaterniond& world_from_camera);

 private:
  const Job& job_;
  std::optional<std::pair<int, Quaterniond>> last_;
};

}  // namespace triptych::app
