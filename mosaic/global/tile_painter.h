#pragma once

#include <span>

#include "mosaic/global/footprint.h"
#include "mosaic/global/hidden_ground.h"
#include "mosaic/image/image_file.h"
#include "nav/job/lru_cache.h"
#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

/// Orthorectifies and blends frames into any part of a map grid. Safe to use from several threads.
///
/// Detail comes from the one frame that sees a place best, with a short fade to the next, so that nothing is doubled.
/// Brightness and colour come from all the frames that see it, faded widely, so that exposures meet without a step.
/// Both depend on the place alone, so tiles join exactly. Ground that hills hide from every frame is left clear.
class TilePainter {
 public:
  /// Everything passed must outlive the painter. `gsd_m` is the grid's pixel on the ground.
  TilePainter(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
              const terrain::MapGrid& grid, double gsd_m);

  /// The RGBA pixels of `area`, from those of the frames that `nearby` lists.
  [[nodiscard]] cv::Mat paint(const cv::Rect& area, std::span<const int> nearby) const;

 private:
  struct Mesh;
  struct FrameMesh;

  [[nodiscard]] Mesh meshOver(const cv::Rect& area) const;
  [[nodiscard]] FrameMesh viewFrom(int frame, const Mesh& mesh) const;
  static void weigh(std::span<FrameMesh> views);
  void accumulate(const FrameMesh& view, const Mesh& mesh, cv::Mat4f& sums) const;

  const nav::WorldFrame& world_;
  const nav::Surface& ground_;
  std::span<const PlacedFrame> frames_;
  const terrain::MapGrid& grid_;
  double gsd_m_;
  int step_;  ///< Pixels between the mesh's nodes.
  mutable LruCache<int, Image> images_;
  mutable LruCache<int, Image> blurs_;
  mutable LruCache<int, HiddenGround> hidden_{200};
};

}  // namespace triptych::mosaic
