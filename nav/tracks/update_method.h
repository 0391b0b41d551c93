#pragma once

#include <optional>

#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// How a track constrains the poses that saw it. The default is the MSCKF update: reprojection errors, with the
/// landmark removed by null-space projection. `nav/papers` has the published forms of the same geometry.
class TrackForm {
 public:
  struct Traits {
    /// Whether every stored frame's correlations are to be followed exactly, as in the papers, whatever that costs.
    bool follows_all_correlations = false;
    /// Whether it loses the scale where a triplet's two baselines are at right angles.
    bool needs_aligned_baselines = false;
  };

  struct Weighing {
    double precision = 1;  ///< Multiplies the track's information.
    DepthPrior depth;
    bool is_single_pass = false;
    /// Whether the filter has already used the observations in every frame but the last. The default form then adds
    /// only the last frame's information.
    bool older_frames_are_counted = false;
  };

  static const TrackForm& reprojection();
  virtual ~TrackForm() = default;

  [[nodiscard]] virtual Traits traits() const { return {}; }
  /// The observations that it can use, of a track across consecutive frames.
  [[nodiscard]] virtual Track usablePart(const Track& track, const PoseTable& /*poses*/) const { return track; }
  /// Adds a track's information, and returns its cost. `fit` is its landmark, if the caller has fitted that already.
  virtual double add(PoseEquations& equations, const Track& track, const PoseTable& poses, const Weighing& weighing,
                     const LandmarkFit* fit) const = 0;
};

/// How image points become an update of the filter.
struct UpdateMethod {
  const TrackForm* form = &TrackForm::reprojection();
  /// The iteration limit. Empty means until convergence; 1 is the papers' single pass from the prior.
  std::optional<int> iterations;

  bool operator==(const UpdateMethod&) const = default;

  [[nodiscard]] bool isSinglePass() const { return iterations == 1; }
  [[nodiscard]] int mostIterations() const { return iterations.value_or(20); }
};

}  // namespace triptych::nav
