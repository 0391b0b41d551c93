#pragma once

#include "app/formats/log_contents.h"
#include "app/formats/record_layout.h"

namespace triptych::app {

/// Turns an ArduPilot log's records of modes, errors, arming and messages into words.
class DataFlashEvents {
 public:
  /// Records of other kinds are passed over.
  void take(const std::string& name, double t, const Record& record);
  void addTo(LogContents& contents) const;

 private:
  LogContents events_;
  std::vector<std::pair<double, int>>
      modes_;  ///< Their names depend on the vehicle, which a message may name only later.
  std::string vehicle_;
};

/// From PX4's topic `vehicle_status`.
void addPx4Status(double t, const Record& record, LogContents& contents);

}  // namespace triptych::app
