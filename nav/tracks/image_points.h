#pragma once

#include "nav/tracks/place_recognition.h"
#include "nav/tracks/placements.h"
#include "nav/tracks/reprojection_model.h"
#include "nav/tracks/triplet.h"

namespace triptych::nav {

/// Where the image aids get their points: from matched features in a run, and from simulated landmarks in a study.
class ImagePoints : public PlaceRecognition {
 public:
  /// Which camera of a rig took it.
  [[nodiscard]] virtual int mountOf(int /*frame*/) const { return 0; }
  /// The tracks that end in the filter's newest pose, over frames of its window. `scene_depth` is the median depth of
  /// recent landmarks (m).
  virtual Tracks recent(const Filter& filter, std::optional<double> scene_depth) = 0;
  /// The points that two frames share. Here and below, no prediction steers the search.
  virtual std::vector<Track> pair(int earlier, int later) = 0;
  /// The points that two or all of the frames share.
  virtual std::vector<Track> triplet(const Triplet& frames) = 0;

  /// The points that the frames of a temporary mosaic share with each other and with the downward frame after them.
  /// With `is_guided`, the predictions rest on a known height.
  virtual std::vector<Track> scanned(const Placements& predicted, bool is_guided) = 0;
  /// The rough height of the filter's newest pose above the ground (m). It is only used to guide searches.
  [[nodiscard]] virtual std::optional<double> heightAboveGround(const Filter& filter,
                                                                std::optional<double> scene_depth) const = 0;
};

}  // namespace triptych::nav
