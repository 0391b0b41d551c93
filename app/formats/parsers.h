#pragma once

#include <functional>
#include <map>
#include <span>
#include <string_view>

#include "app/formats/byte_window.h"
#include "app/formats/streams.h"

/// Each parser takes a whole file's bytes and returns streams cleaned by `tidy`. A damaged or truncated file yields
/// what can be read, with a warning. `file` names it in messages. They throw `InputError` if nothing is usable.
namespace triptych::app {

/// PX4's ULog.
Streams parseUlog(ByteWindow bytes, const std::string& file);
/// ArduPilot's binary log.
Streams parseDataFlash(ByteWindow bytes, const std::string& file);
/// These read one of the channels that those two have listed.
ChannelValues readUlogChannel(ByteWindow bytes, const std::string& name);
ChannelValues readDataFlashChannel(ByteWindow bytes, const std::string& name);
/// DJI's subtitles. Times are the video's.
Streams parseSubtitles(std::string_view text, const std::string& file);
/// Times are UTC, or count from midnight if no sentence has a date.
Streams parseNmea(std::string_view text, const std::string& file);
/// RTKLIB's solution file. Times are UTC.
Streams parseRtklib(std::string_view text, const std::string& file);

struct KlvOptions {
  bool checks_sums = true;
  /// For KLV from a video: the video time at each byte offset. If this is empty, times are UTC.
  std::map<std::size_t, double> video_times;
  /// Set for a stream without timestamps. The packets' own times then refine `video_times`.
  bool times_are_rough = false;
  /// The video time of each frame that has a stamp of ST 0604, by that stamp. They take precedence over `video_times`.
  std::map<double, double> stamped_frames;
  /// The geoid's height above the ellipsoid (m), for a stream that has heights above both.
  std::function<double(const nav::Geodetic&)> geoid;
};

/// About a second of a GoPro camera's telemetry track.
struct GpmfPayload {
  double t = 0;
  double duration_s = 0;
  std::string bytes;
};

/// GoPro's GPMF. Times are the video's.
Streams parseGpmf(std::span<const GpmfPayload> payloads, const std::string& file);

/// MISB ST 0601 and ST 0104 packets.
Streams parseKlv(std::string_view bytes, const std::string& file, const KlvOptions& options = {});

}  // namespace triptych::app
