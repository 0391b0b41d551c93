#pragma once

#include "mosaic/basemap/edge_map.h"
#include "mosaic/image/image_file.h"
#include "mosaic/rig/rig_fit.h"
#include "nav/sensors/projection.h"

namespace triptych::mosaic {

/// The frames of one capture by two sensors of a rig.
struct RigFrames {
  std::filesystem::path reference;
  std::filesystem::path follower;
  nav::Camera reference_camera;
  nav::Shutter shutter;  ///< The reference's, unless the follower shares it.
  double range_m = 100;  ///< To the ground, for the shutter's shift.
};

/// Compares those frames by the directions of their edges, which hold from band to band where brightness does not.
/// The reference is drawn as the follower should see it, with the longer side reduced to `side`.
class RigPair {
 public:
  struct Shift {
    Quaterniond follower_from_reference;
    double score = 0;
  };

  /// Throws `InputError`.
  RigPair(RigFrames frames, const nav::Camera& follower, int finest_side);

  /// The follower's pixels for each of those that are compared, which are never finer than the reference's.
  [[nodiscard]] double reductionFor(const nav::Camera& follower, int side) const;
  /// The best shift of the whole frame, by up to a quarter of its side, from a guess.
  [[nodiscard]] Shift findShift(const nav::Camera& follower, const Quaterniond& guess) const;
  /// Matches a grid of patches, each within `reach` reduced pixels of a guess.
  [[nodiscard]] std::vector<RigPoint> matchPatches(const nav::Camera& follower, const Quaterniond& guess, int side,
                                                   int reach) const;

 private:
  [[nodiscard]] EdgeMap followerEdges(double reduction) const;
  [[nodiscard]] EdgeMap referenceEdges(const nav::Camera& follower, const Quaterniond& guess, double reduction,
                                       const cv::Size& size, int margin) const;

  RigFrames frames_;
  Image reference_;
  Image follower_;
};

}  // namespace triptych::mosaic
