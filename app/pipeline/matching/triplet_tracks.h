#pragma once

#include "mosaic/library/frame_library.h"
#include "nav/tracks/landmark.h"
#include "nav/tracks/triplet.h"

namespace triptych::app {

using CameraOfFrame = std::function<const nav::Camera&(int frame)>;

/// The three pairs of a triplet, from unguided matching: first with second, first with third, second with third.
using TripletPairs = std::array<mosaic::MatchedPair, 3>;

mosaic::MatchedPair matchFreely(const mosaic::FrameLibrary& library, const CameraOfFrame& camera_of, int earlier,
                                int later);
TripletPairs matchTriplet(const mosaic::FrameLibrary& library, const CameraOfFrame& camera_of,
                          const nav::Triplet& frames);

/// For frames that may belong to other flights. They are numbered 0, 1 and 2, and the library only caches their
/// matches.
TripletPairs matchForeignTriplet(const mosaic::FrameLibrary& library, const CameraOfFrame& camera_of,
                                 const std::array<mosaic::KeyedFeatures, 3>& frames);

/// Chains the pairs' inliers into feature tracks, and selects as many as an update can use, spread over the image.
std::vector<nav::Track> tracksOf(const TripletPairs& pairs, const CameraOfFrame& camera_of);

}  // namespace triptych::app
