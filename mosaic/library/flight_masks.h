#pragma once

#include <map>
#include <vector>

#include "mosaic/image/frame_mask.h"

namespace triptych::mosaic {

/// What never shows ground in the frames of one size: throughout the flight, and in a video for a part of it.
class FlightMasks {
 public:
  FlightMasks() = default;
  /// `samples` are grey frames of about `FrameMask::kSide`, by their numbers.
  FlightMasks(const std::map<int, Image>& samples, bool is_video);

  /// Null if none of the frame is hidden.
  [[nodiscard]] std::shared_ptr<const FrameMask> of(int frame) const;

 private:
  std::map<int, std::shared_ptr<const FrameMask>> from_frame_{{0, nullptr}};
};

}  // namespace triptych::mosaic
