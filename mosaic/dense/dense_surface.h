#pragma once

#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/dense/fusion.h"
#include "nav/job/lru_cache.h"
#include "nav/job/progress.h"
#include "terrain/surface/height_field.h"

namespace triptych::mosaic {

/// Between four cells, which are top left, top right, bottom left and bottom right. It is bilinear, except that it
/// steps at a wall, where heights differ by more than `wall_m`.
inline float heightBetween(const Eigen::Array4f& heights, float across, float down, float wall_m) {
  Eigen::Array4f weights((1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down);
  const float mean = (weights * heights).sum();
  const float low = heights.minCoeff();
  const float high = heights.maxCoeff();
  if (high - low <= wall_m) return mean;
  const float middle = (low + high) / 2;
  weights *= (mean > middle ? (heights > middle).eval() : (heights <= middle).eval()).cast<float>();
  return (weights * heights).sum() / weights.sum();
}

/// A dense surface model (DSM), matched from pairs of frames. Each pair and each tile is a checkpoint, so memory does
/// not grow with the flight, and any process may make any. Safe to use from several threads.
class DenseSurface : public terrain::HeightField {
 public:
  /// `ground` must have a height everywhere. The surface is that wherever no pair measures it.
  DenseSurface(const nav::WorldFrame& world, std::shared_ptr<const terrain::HeightField> ground,
               std::vector<PlacedFrame> frames, StereoPlan plan, const CheckpointStore& store);

  /// Matches a share of the pairs. Throws `Cancelled` or `InputError`.
  void match(const Share& share, Progress& progress) const;
  /// Does all that is left to do, and returns the area that has been measured (m^2). Call it before the methods below.
  double finish(Progress& progress);

  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return plan_.cell_m; }
  /// A step between two cells that is larger than this is a wall (m).
  [[nodiscard]] float wallHeight() const { return static_cast<float>(5 * plan_.cell_m); }
  [[nodiscard]] const terrain::MapGrid& grid() const { return plan_.grid; }

  /// Every `stride`th cell of an area, which may reach beyond the grid. `cells` counts in strides.
  [[nodiscard]] SurfaceTile over(const cv::Rect& cells, int stride = 1) const;
  /// Writes a GeoTIFF of the heights and their support, with no data beyond the frames. Throws `Error`.
  void write(const std::filesystem::path& file, Progress& progress) const;

 private:
  using Place = std::pair<int, int>;  ///< A tile's column and row.
  static constexpr int kSide = 512;

  [[nodiscard]] std::shared_ptr<const SurfaceTile> tileAt(const Place& place) const;
  [[nodiscard]] SurfaceTile fuse(const Place& place) const;
  [[nodiscard]] std::shared_ptr<const HeightPatch> patchOf(int pair) const;
  /// Bends the smooth ground to meet what has been measured, or a false cliff would stand where that ends.
  void fitGround();
  [[nodiscard]] double groundAt(const nav::Geodetic& place) const;
  [[nodiscard]] cv::Mat1f groundOver(const cv::Rect& cells) const;
  [[nodiscard]] cv::Mat1b seenIn(const Place& place) const;

  nav::WorldFrame world_;
  std::shared_ptr<const terrain::HeightField> ground_;
  std::shared_ptr<const terrain::HeightField> correction_;  ///< To add to it.
  std::vector<PlacedFrame> frames_;
  StereoPlan plan_;

  CheckpointStore store_;
  std::map<Place, std::vector<int>> pairs_by_tile_;
  std::vector<std::vector<cv::Point>> footprints_;  ///< In cells.
  mutable LruCache<int, HeightPatch> patches_{48};
  mutable LruCache<Place, SurfaceTile> tiles_{64};
};

}  // namespace triptych::mosaic
