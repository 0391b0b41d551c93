#pragma once

#include "nav/filter/filter.h"
#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// Tracks by their number.
using Tracks = std::map<int, Track>;

/// The reprojection error of a set of tracks, as a function of the filter's poses alone: the MSCKF measurement model.
///
/// The newest pose may be badly predicted, so the fit starts with a wide robust loss and each revision narrows it
/// (graduated non-convexity). The last revision drops the outliers, and is close to least squares on the inliers.
class ReprojectionModel : public Model {
 public:
  struct Options {
    int newest_frame = 0;
    double noise_scale = 1;  ///< Multiplies every observation's sigma.
    DepthPrior depth;        ///< The scene's median inverse depth, or 0 if it is unknown.
    /// Holds landmarks near that depth at first, which rules out mirrored solutions.
    bool begin_at_median_depth = false;
  };

  static constexpr int kIterations = 9;  ///< Enough for each stage of the fit.

  ReprojectionModel(Tracks tracks, const State& state, const Options& options);

  Linearisation linearise(const State& state) override;
  bool revise(const State& state) override;

  /// The tracks, less the outliers dropped so far.
  [[nodiscard]] const Tracks& tracks() const { return tracks_; }

 private:
  [[nodiscard]] double lossScaleAt(const PoseTable& poses) const;
  void dropOutliers(const PoseTable& poses);

  Tracks tracks_;
  Options options_;
  DepthPrior prior_;
  double loss_scale_ =
      0;  ///< The cost for each degree of freedom at which a track's weight halves; 0 at the last stage.
};

/// The chi-square test on a track's reprojection residuals.
bool isInlier(const Track& track, const LandmarkFit& fit, double noise_scale);

/// A track's degrees of freedom, after its landmark has taken three.
inline int freedomsOf(const Track& track) {
  return 2 * static_cast<int>(track.size()) - 3;
}

}  // namespace triptych::nav
