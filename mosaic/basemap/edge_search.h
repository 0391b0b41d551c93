#pragma once

#include "mosaic/basemap/edge_map.h"

namespace triptych::mosaic {

/// Where a whole picture's edges lie best on a map's.
struct WholeMatch {
  Vector2d shift = Vector2d::Zero();  ///< Of its middle, in pixels right and down.
  double turn = 0;                    ///< Clockwise (rad).
  double scale = 1;
  double score = 0;  ///< About their correlation.
  double rival = 0;  ///< The best score anywhere else.
};

/// The turns and scales to try a picture at, so that none within three sigmas is off by over two pixels at its rim.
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

/// Finds square patches that do not overlap, each within the margin by which the map is larger. One that could slide
/// along its edges is left out.
PatchMatches findPatches(const EdgeMap& picture, const EdgeMap& map, int side);

}  // namespace triptych::mosaic
