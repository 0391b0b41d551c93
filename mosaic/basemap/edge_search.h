#pragma once

#include "mosaic/basemap/edge_map.h"

namespace triptych::mosaic {

/// The coarse registration of a whole image's edges to a map's.
struct WholeMatch {
  Vector2d shift = Vector2d::Zero();  ///< Of its middle, in pixels right and down.
  double turn = 0;                    ///< Clockwise (rad).
  double scale = 1;
  double score = 0;  ///< Approximately their normalised cross-correlation.
  double rival = 0;  ///< The best score anywhere else.
};

/// The rotations and scales to try, spaced so that any within three sigmas is matched to two pixels at the image's rim.
struct Warps {
  Warps(const cv::Size& picture, double turn_sigma, double scale_sigma);

  std::vector<std::pair<double, double>> turns_and_scales;
  int margin_px = 0;  ///< How far they can reach beyond the picture's sides.
};

/// The map must be larger than the picture by the warps' margin and the search's radius on each side.
WholeMatch findWhole(const EdgeMap& picture, const EdgeMap& map, const Warps& warps);

struct PatchMatch {
  Vector2d pixel;  ///< Its middle in the picture.
  Vector2d shift;  ///< To where the map has it.
};

struct PatchMatches {
  std::vector<PatchMatch> found;
  int tried = 0;
};

/// Matches square, non-overlapping patches by normalised cross-correlation, each within the margin by which the map is
/// larger. A patch that could slide along its edges (the aperture problem) is left out.
PatchMatches findPatches(const EdgeMap& picture, const EdgeMap& map, int side);

}  // namespace triptych::mosaic
