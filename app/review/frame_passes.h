#pragma once

#include <functional>
#include <span>

#include "app/solution/solution.h"

/// Which frames show which ground, by their footprints.
namespace triptych::app {

/// The first and last frame of this frame's pass: the consecutive frames whose footprints may overlap its own.
std::pair<int, int> passOver(std::span<const FrameResult> frames, int frame);
/// Up to `most` of the allowed frames whose footprints may overlap this one's, the nearest first.
std::vector<int> framesOver(std::span<const FrameResult> frames, int frame, std::size_t most,
                            const std::function<bool(int)>& is_allowed);
/// The spans of time in which the frames may show ground that an earlier pass did, given how far they may have drifted.
std::vector<std::pair<double, double>> spansForLoops(std::span<const FrameResult> frames);

/// The nearest later and earlier frames with enough baseline from this one to triangulate its ground.
std::vector<int> matesOf(std::span<const FrameResult> frames, int frame);

}  // namespace triptych::app
