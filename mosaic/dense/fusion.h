#pragma once

#include <map>
#include <memory>

#include "mosaic/dense/height_patch.h"

namespace triptych::mosaic {

/// One pair's height for a cell.
struct HeightVote {
  float height_m = 0;
  float pixel_m = 0;  ///< Its precision.
  bool is_rough = false;
};

/// A part of a dense surface.
struct SurfaceTile {
  /// A cell depends on none farther away than this.
  static constexpr int kReach = 64;

  cv::Mat1f heights;  ///< Above the ellipsoid.
  cv::Mat1b support;  ///< How many pairs of frames agree on it. Zero where it is filled in.
};

/// The heights that pairs have measured finely on even ground and do not dispute, on every `stride`th cell. Patches are
/// added in any number.
class HeightSamples {
 public:
  explicit HeightSamples(int stride) : stride_(stride) {}

  void add(const HeightPatch& patch);
  /// Columns, rows and heights.
  [[nodiscard]] std::vector<Vector3d> points() const;

 private:
  int stride_;
  std::map<std::pair<int, int>, std::vector<HeightVote>> votes_;
};

/// Gives each cell of an area the height that most pairs agree on. Gaps, as on water or in shadow, are filled from the
/// low side, and beyond the reach of any measurement the surface is the smooth `ground`.
SurfaceTile fuseHeights(const cv::Rect& cells, std::span<const std::shared_ptr<const HeightPatch>> patches,
                        const cv::Mat1f& ground, double cell_m);

}  // namespace triptych::mosaic
