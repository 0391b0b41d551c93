#pragma once

#include <map>
#include <string_view>

#include "app/formats/streams.h"

/// Each parser takes a whole file's bytes and returns streams cleaned by `tidy`. A damaged or truncated file yields
/// what can be read, with a warning. `file` names it in messages. They throw `InputError` if nothing is usable.
namespace triptych::app {

/// PX4's ULog.
Streams parseUlog(std::string_view bytes, const std::string& file);
/// ArduPilot's binary log.
Streams parseDataFlash(std::string_view bytes, const std::string& file);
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
};

/// MISB ST 0601 and ST 0104 packets.
Streams parseKlv(std::string_view bytes, const std::string& file, const KlvOptions& options = {});

}  // namespace triptych::app
