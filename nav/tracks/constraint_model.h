#pragma once

#include "nav/filter/filter.h"
#include "nav/tracks/landmark.h"
#include "nav/tracks/update_method.h"

namespace triptych::nav {

/// Least squares on tracks that are known to be inliers, in any form.
class ConstraintModel : public Model {
 public:
  struct Options {
    UpdateMethod method;
    double noise_scale = 1;  ///< Multiplies every observation's sigma.
    DepthPrior depth;
    /// Whether the filter has already used the observations in every frame but the newest. The default form then adds
    /// only the newest frame's information.
    bool older_frames_are_counted = false;
  };

  ConstraintModel(std::vector<Track> tracks, const Options& options) : tracks_(std::move(tracks)), options_(options) {}

  Linearisation linearise(const State& state) override;

 private:
  std::vector<Track> tracks_;
  Options options_;
};

}  // namespace triptych::nav
