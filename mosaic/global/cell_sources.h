#pragma once

#include "mosaic/global/tile_mesh.h"

namespace triptych::mosaic {

/// Where the pixels of a part of a tile lie in one frame.
struct FrameSources {
  cv::Mat2f pixels;  ///< In the frame's image, or below -1 where there is none.
  cv::Mat3f gains;
  cv::Mat1f claims;  ///< Negative beyond the frame, and `kHiddenClaim` at most where it cannot see the ground.
};

constexpr float kHiddenClaim = 1e-10F;

/// `area` is whole cells of the mesh. `reduction` is the image's. Pixels beyond `reach` of any claim are left out.
FrameSources sourcesOf(const TileMesh& mesh, const TileMesh::View& view, const PlacedFrame& frame, double reduction,
                       const cv::Rect& area, int reach);

}  // namespace triptych::mosaic
