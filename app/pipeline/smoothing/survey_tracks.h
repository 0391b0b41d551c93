#pragma once

#include "app/pipeline/smoothing/voyage.h"
#include "nav/adjustment/block.h"

namespace triptych::app {

/// The frames to solve a flight on: all of a short one, and of a long one those between which the view moves on, with
/// the `wanted`.
std::set<int> chooseKeyframes(const Voyage& voyage, const std::set<int>& wanted);

/// The tracks that follow the flight through its keyframes, and the analyst's tie points. `block` must have its views.
std::vector<nav::TiePoint> tracksOf(const Voyage& voyage, const nav::Block& block);

}  // namespace triptych::app
