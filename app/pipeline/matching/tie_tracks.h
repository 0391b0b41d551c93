#pragma once

#include <functional>

#include "mosaic/matching/track_builder.h"
#include "nav/graph/block.h"

namespace triptych::app {

/// A frame's view in a block, if it has one.
using ViewOfFrame = std::function<std::optional<int>(int frame)>;

/// Adds a track as a tie point with no position yet. One of more than `longest` views is cut into several.
void addTiePoints(const mosaic::KeypointTrack& track, const ViewOfFrame& view_of, std::size_t longest,
                  std::vector<nav::TiePoint>& points);

}  // namespace triptych::app
