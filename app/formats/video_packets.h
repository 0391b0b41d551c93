#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace triptych::app {

/// The time stamp of MISB ST 0604 that a packet of MPEG-2, H.264 or H.265 video carries, in seconds.
std::optional<double> frameStampIn(std::string_view packet);

/// The KLV in a packet of an MPEG-TS data stream. A synchronous stream has it in cells, each with a header of five
/// bytes, and FFmpeg removes only the first of those.
std::string klvInCells(std::string_view packet);

}  // namespace triptych::app
