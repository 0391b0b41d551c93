#pragma once

#include <span>

#include "app/formats/streams.h"
#include "nav/sensors/camera.h"

/// Writers of the formats that Triptych reads, as their specifications lay them out.
namespace triptych::test {

/// Midnight on 18 March 2024, in UTC.
constexpr double kSampleDay = 1710720000;

/// Two seconds of every stream, from 10 s on its clock, whose zero is that midnight.
app::Streams sampleStreams();

template <typename... Numbers>
std::string packed(Numbers... numbers) {
  std::string bytes;
  (bytes.append(reinterpret_cast<const char*>(&numbers), sizeof numbers), ...);
  return bytes;
}

std::string bigEndian(std::uint64_t value, int size);

std::string toUlog(const app::Streams& streams);
/// Heights are written as they are, and so are above the sea.
std::string toDataFlash(const app::Streams& streams);
/// These three date the fixes from `kSampleDay`. The first gives heights above the sea too.
std::string toNmea(std::span<const nav::GnssFix> fixes);
std::string toRtklib(std::span<const nav::GnssFix> fixes);
std::string toKlv(std::span<const nav::GnssFix> fixes);
std::string toSubtitles(std::span<const nav::GnssFix> fixes);
std::string toOxts(const app::Streams& streams, std::size_t sample);

/// An item of ST 0601, from its value as a share of its range.
std::string klvItem(int tag, int size, double share, bool is_signed);
std::string klvPacket(double utc, const std::string& items);
std::string klvPosition(const nav::Geodetic& place);

struct RosMessage {
  std::string topic;
  std::string type;
  double t = 0;
  std::string bytes;
};

struct RosRig {
  std::optional<nav::Camera> camera;
  std::optional<nav::Pose> body_from_camera;
  std::vector<std::pair<double, std::string>> images;  ///< JPEG files, or else the camera's grey pixels.
};
RosRig sampleRig();

/// In order of time, with the IMU's axes forward, left and up.
std::vector<RosMessage> rosMessagesOf(const app::Streams& streams, const RosRig& rig, bool as_cdr);
/// In chunks of 200 messages.
std::string toRosBag(std::span<const RosMessage> messages, const std::string& compression);
std::string toMcap(std::span<const RosMessage> messages, const std::string& compression);
/// In ROS 2's SQLite storage, with each message compressed by itself.
void writeSqliteBag(std::span<const RosMessage> messages, const std::string& compression, const std::string& file);

}  // namespace triptych::test
