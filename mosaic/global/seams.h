#pragma once

#include "mosaic/global/exposures.h"

namespace triptych::mosaic {

/// The frame that each cell of the map is painted from. Seams are cut block by block, each with a margin of its
/// neighbours' cells, so they run on across blocks and tiles and the work grows only with the area.
class Seams {
 public:
  /// Throws `Cancelled`.
  Seams(const MosaicScene& scene, const Exposures& exposures, Progress& progress);

  /// In the grid's pixels: a power of two.
  [[nodiscard]] int cellSide() const { return cell_side_; }
  /// By column and row. -1 where there is none.
  [[nodiscard]] int frameAt(const cv::Point& cell) const;

 private:
  static constexpr int kBlockCells = 96;
  static constexpr int kMarginCells = 14;

  void cutBlock(const MosaicScene& scene, const Exposures& exposures, const cv::Point& block,
                const std::vector<int>& frames);

  int cell_side_;
  std::map<std::pair<int, int>, cv::Mat1i> blocks_;
};

}  // namespace triptych::mosaic
