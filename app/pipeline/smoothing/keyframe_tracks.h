#pragma once

#include "app/pipeline/graph/graph_part.h"
#include "nav/graph/block.h"

namespace triptych::app {

/// The frames to solve a flight on: all of a short one, and of a long one those between which the view moves on, with
/// the `wanted`.
std::set<int> chooseKeyframes(const GraphPart& part, const std::set<int>& wanted);

/// The tracks that follow the flight through its keyframes, and the analyst's tie points. `block` must have its views.
std::vector<nav::TiePoint> tracksOf(const GraphPart& part, const nav::Block& block);

}  // namespace triptych::app
