#pragma once

#include <map>
#include <string_view>

#include "app/formats/streams.h"

/// Each of these reads a whole file's bytes, and gives tidy streams. A file that is damaged or cut short gives all that
/// it holds, with a warning. `file` stands for it in messages. They throw `InputError` if it is of no use at all.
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
  /// For KLV from a video: its time, by the offset of the first byte that came then. Otherwise times are UTC.
  std::map<std::size_t, double> video_times;
  bool times_are_rough = false;  ///< As in a stream with no stamps of its own. The packets' times then refine them.
};

/// MISB ST 0601 and ST 0104 packets.
Streams parseKlv(std::string_view bytes, const std::string& file, const KlvOptions& options = {});

}  // namespace triptych::app
