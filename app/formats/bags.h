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
  bool is_cdr = false;    ///< Whether it is serialised as CDR, as in ROS 2.
  double recorded_t = 0;
  std::string_view bytes;
};

/// A visitor may throw `DamagedRecord`, which skips only that message.
using BagVisitor = std::function<void(const BagMessage& message)>;

/// These visit every message in file order, reading a chunk at a time. They use no index, so a truncated file still
/// yields all that it holds. They throw `InputError`.
void readRosBag(std::istream& stream, const std::string& file, const BagVisitor& visit, Findings& findings);
void readMcap(std::istream& stream, const std::string& file, const BagVisitor& visit, Findings& findings);
/// ROS 2's SQLite storage.
void readSqliteBag(const std::string& file, const BagVisitor& visit, Findings& findings);

/// From ROS 2's name of a type, such as "sensor_msgs/msg/Imu", to ROS 1's.
std::string plainRosType(std::string type);
/// Visits a message of ROS 2, which its recorder may have compressed by itself.
void visitUnpacked(BagMessage message, const BagVisitor& visit);

}  // namespace triptych::app
