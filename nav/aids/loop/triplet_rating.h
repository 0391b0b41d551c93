#pragma once

#include "nav/tracks/landmark.h"
#include "nav/tracks/triplet.h"
#include "nav/tracks/update_method.h"

namespace triptych::nav {

int countCommon(std::span<const Track> tracks);
/// An unusable rating if too few tracks are in all three frames, and otherwise nothing.
std::optional<TripletRating> lackOfCommonGround(std::span<const Track> tracks);

/// The area of the plane z = 1 that points are spread over, taken as a rectangle with their scatter.
double areaCovered(std::span<const Vector2d> points);

/// Rates inliers at three poses that fit them. `prior` is the poses' joint covariance before the update, and `camera`
/// the third frame's.
TripletRating rateGeometry(const std::vector<Track>& inliers, const std::map<int, Pose>& poses, const MatrixXd& prior,
                           const Camera& camera, const TrackForm& form);

}  // namespace triptych::nav
