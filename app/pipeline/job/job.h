#pragma once

#include "app/pipeline/live/live_mosaic.h"
#include "app/pipeline/plan/plan.h"
#include "app/solution/solution.h"
#include "mosaic/library/frame_library.h"

namespace triptych::app {

/// The context that the stages of one run share.
struct Job {
  const Flight& flight;
  const Plan& plan;
  const mosaic::FrameLibrary& library;
  Progress& progress;
  Findings& findings;
  LiveMosaic* live = nullptr;  ///< Null unless a live view is shown.
};

/// Two frames to match, and how.
struct PairRequest {
  int first = 0;
  int second = 0;
  mosaic::PairGeometry geometry;
};

inline PairResult resultOf(const mosaic::MatchedPair& pair) {
  return {pair.first, pair.second, mosaic::countInliers(pair.matches), pair.key};
}

}  // namespace triptych::app
