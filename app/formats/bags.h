#pragma once

#include <functional>
#include <istream>
#include <string>
#include <string_view>

#include "nav/job/findings.h"

namespace triptych::app {

struct BagMessage {
  std::string_view topic;
  std::string_view type;  ///< As in ROS 1: "sensor_msgs/Imu". Empty if its encoding is not ROS's.
  bool is_cdr = false;    ///< As in ROS 2.
  double recorded_t = 0;
  std::string_view bytes;
};

/// It may throw `DamagedRecord`, which costs that message alone.
using BagVisitor = std::function<void(const BagMessage& message)>;

/// These give each message in the file's order, a chunk at a time. They need no index, so a file that is cut short
/// gives all that it holds. They throw `InputError`.
void readRosBag(std::istream& stream, const std::string& file, const BagVisitor& visit, Findings& findings);
void readMcap(std::istream& stream, const std::string& file, const BagVisitor& visit, Findings& findings);

}  // namespace triptych::app
