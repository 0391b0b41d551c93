#pragma once

#include <functional>
#include <span>

#include "app/solution/solution.h"

/// Which frames show which ground, by their footprints.
namespace triptych::app {

/// The first and last of the unbroken run of frames that may overlap this one.
std::pair<int, int> passOver(std::span<const FrameResult> frames, int frame);
/// Up to `most` of the allowed frames whose footprints may overlap this one's, the nearest first.
std::vector<int> framesOver(std::span<const FrameResult> frames, int frame, std::size_t most,
                            const std::function<bool(int)>& is_allowed);
/// The frames after and before this one that are far enough from it to range its ground, and near enough to share it.
std::vector<int> matesOf(std::span<const FrameResult> frames, int frame);

}  // namespace triptych::app
