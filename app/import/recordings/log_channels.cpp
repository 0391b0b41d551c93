#include "app/import/recordings/log_channels.h"

#include <fstream>

#include "app/import/recordings/log_files.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::array kImuChannels{"Raw IMU.gyro_x_rad_s", "Raw IMU.gyro_y_rad_s", "Raw IMU.gyro_z_rad_s",
                                  "Raw IMU.accel_x_m_s2", "Raw IMU.accel_y_m_s2", "Raw IMU.accel_z_m_s2"};

}  // namespace

std::vector<std::string> channelsOf(const Flight& flight) {
  std::vector<std::string> names;
  for (const auto& [name, channel] : flight.log.channels) names.push_back(name);
  if (flight.hasImu()) names.insert(names.end(), kImuChannels.begin(), kImuChannels.end());
  return names;
}

ChannelValues readChannel(const Flight& flight, const std::string& name) {
  ChannelValues values;
  if (const auto axis = std::ranges::find(kImuChannels, name) - kImuChannels.begin(); axis < std::ssize(kImuChannels)) {
    for (const nav::ImuSample& sample : flight.imu_samples)
      values.emplace_back(sample.t, axis < 3 ? sample.rate[axis] : sample.force[axis - 3]);
    return values;
  }
  if (!flight.log.channels.contains(name))
    throw InputError("unknown-name", name, "the log has no such channel", "Choose one that triptych info --json lists");
  values = flight.log.channels.at(name).values;
  for (const std::string& file : flight.log.channels.at(name).files) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw InputError("unreadable", file, "it cannot be read", "Put it back, or open the flight again");
    const auto read = kindOfFile(file) == FileKind::kUlog ? readUlogChannel : readDataFlashChannel;
    for (const Vector2d& value : read({stream, fs::file_size(file)}, name))
      values.emplace_back(value.x() + flight.log.shift_s, value.y());
  }
  std::ranges::stable_sort(values, {}, [](const Vector2d& value) { return value.x(); });
  return values;
}

}  // namespace triptych::app
