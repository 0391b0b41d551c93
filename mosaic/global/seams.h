#pragma once

#include "mosaic/global/exposures.h"

namespace triptych::mosaic {

/// The orthomosaic's seamlines: the frame that each cell is painted from. They are cut block by block, each with a
/// margin of its neighbours' cells, so they continue across blocks and tiles and the work grows only with the area.
class Seams {
 public:
  /// The result is saved as a checkpoint in `store`. Throws `Cancelled`.
  Seams(const MosaicScene& scene, const Exposures& exposures, const CheckpointStore& store, Progress& progress);

  /// The same seams for other frames of the same captures. `frames` are those that `model` was cut for.
  Seams(Seams model, std::span<const PlacedFrame> frames, std::span<const PlacedFrame> others);

  /// Gives a polygon, in the grid's pixels, to one frame. Others still fill what that one does not see.
  void impose(int frame, std::vector<Vector2d> polygon);

  /// In the grid's pixels: a power of two.
  [[nodiscard]] int cellSide() const { return cell_side_; }
  /// By column and row. -1 where there is none.
  [[nodiscard]] int frameAt(const cv::Point& cell) const;

 private:
  static constexpr int kBlockCells = 96;
  static constexpr int kMarginCells = 14;

  static int indexOf(const cv::Point& cell) { return cell.y % kBlockCells * kBlockCells + cell.x % kBlockCells; }
  void cutBlock(const MosaicScene& scene, const Exposures& exposures, const cv::Point& block,
                const std::vector<int>& frames);

  int cell_side_;
  std::map<std::pair<int, int>, std::vector<int>> blocks_;  ///< Each row by row.
};

}  // namespace triptych::mosaic
