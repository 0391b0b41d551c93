#pragma once

#include <vector>

#include "mosaic/basemap/edge_map.h"
#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

struct PatchMatch {
  Vector2d pixel;  ///< Its middle in the picture.
  Vector2d shift;  ///< To where the map has it.
};

struct PatchMatches {
  std::vector<PatchMatch> agreeing;
  int tried = 0;
  double scatter_px = 0;  ///< Their sigma about the affine motion that they agree on.
};

/// Matches square, non-overlapping patches by normalised cross-correlation, each within the margin by which the map is
/// larger, and keeps those that agree on one affine motion. A patch that could slide along its edges (the aperture
/// problem) is left out.
PatchMatches findPatches(const EdgeMap& picture, const EdgeMap& map, int side);

}  // namespace triptych::mosaic
