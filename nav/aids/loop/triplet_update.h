#pragma once

#include "nav/aids/loop/triplet_model.h"
#include "nav/filter/update_record.h"
#include "nav/tracks/update_method.h"

namespace triptych::nav {

struct TripletOptions {
  UpdateMethod method;
  double noise_scale = 1;  ///< Multiplies every observation's sigma.
  /// Whether the filter has already used the constraint between the first two frames.
  bool stored_pair_is_counted = false;
  bool is_named = false;  ///< Whether someone vouches that the frames show the same ground.
  /// The share of their information that each frame's points may give here. A frame in n triplets gives 1/n to each,
  /// which is safe however the uses are correlated.
  std::array<double, 3> shares{1, 1, 1};
};

struct TripletUpdate {
  Filter filter;  ///< After the update, if it is accepted.
  UpdateRecord record;
  TripletRating rating;
  std::vector<Track> inliers;
};

/// Verifies a triplet's points against the filter, gates the correction, rates it and makes it. `camera` is the third
/// frame's.
TripletUpdate tryTriplet(const Filter& filter, const TripletViews& views, const Camera& camera,
                         const TripletOptions& options);

/// Rates any triplet, with no filter. `poses` are by frame, and the third may be far off; `covariance` is their joint
/// one.
TripletRating rateTriplet(const std::map<int, Pose>& poses, const MatrixXd& covariance, std::vector<Track> tracks,
                          const Camera& camera, const TrackForm& form = TrackForm::reprojection());

/// The record of a triplet that was never tried.
UpdateRecord refusalOf(const Triplet& frames, double t, const TripletRating& rating);

}  // namespace triptych::nav
