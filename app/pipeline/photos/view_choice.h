#pragma once

#include "app/pipeline/job.h"
#include "nav/adjustment/placement.h"

namespace triptych::app {

/// Where no attitude is recorded, or the pairs contradict it throughout, takes the camera's tilt from the pairs, and an
/// unknown focal length with it. Says so.
void chooseView(const Job& job, std::span<const nav::ViewPair> pairs, nav::Block& block);

}  // namespace triptych::app
