#pragma once

#include "app/geolocation/geolocator.h"

namespace triptych::app {

/// A mark, where the present solution puts it.
struct PlacedMark {
  Annotation mark;
  std::vector<nav::Geodetic> places;  ///< Empty if its frames have no pose, or a corner shows no ground.
  GroundPoint first;                  ///< Its first corner.
  bool is_triangulated = false;
  std::optional<Moment> moment;  ///< The picture that it was made in, or else the one that shows it best.

  /// Where its corners lie in a view. Empty unless all are in front of it. In a frame that it was marked in, they are
  /// those pixels.
  [[nodiscard]] std::vector<Vector2d> pixelsIn(const Geolocator& locator, const Moment& shown,
                                               const std::optional<FrameResult>& view) const;
};

/// It may decode frames of a video.
std::vector<PlacedMark> placeMarks(const Geolocator& locator, const std::vector<Annotation>& marks);
std::vector<Fact> factsOf(const PlacedMark& placed, const Geolocator& locator, const PlaceStyle& style = {});

}  // namespace triptych::app
