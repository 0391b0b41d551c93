#pragma once

#include "mosaic/global/tile_mesh.h"

namespace triptych::mosaic {

/// A tile of the orthomosaic and of its layers. The layers are undefined where `pixels` is transparent.
struct PaintedTile {
  cv::Mat pixels;  ///< RGBA, or values and their alpha.
  cv::Mat1f source;
  cv::Mat1f overlap;
  cv::Mat1f sigma_m;
};

/// Orthorectifies frames into any part of a map's grid, each where the seams put it, and blends them. A pixel depends
/// on its place alone, so tiles join exactly. Ground that hills hide from every frame is left clear. Frames
/// of values are neither evened out nor blended. Safe to use from several threads.
class TilePainter {
 public:
  /// The first three must outlive the painter.
  TilePainter(const MosaicScene& scene, const Exposures& exposures, const Seams& seams, double ground_sigma_m,
              double lone_sigma_m = 0);

  /// How far beyond a tile frames bear on it, in pixels.
  [[nodiscard]] int margin() const { return margin_; }
  /// From those of the frames that `nearby` lists. The area must begin at a multiple of the margin.
  [[nodiscard]] PaintedTile paint(const cv::Rect& area, std::span<const int> nearby) const;

 private:
  struct Patch;

  [[nodiscard]] Patch patchOf(const TileMesh& mesh, const TileMesh::View& view) const;
  void blend(const std::vector<Patch>& patches, const cv::Mat1i& owners, cv::Mat3f& picture) const;
  void describe(const TileMesh& mesh, const cv::Mat1i& owners, PaintedTile& tile) const;

  const MosaicScene& scene_;
  const Exposures& exposures_;
  const Seams& seams_;
  double ground_sigma_m_;
  double lone_sigma_m_;  ///< Where one frame alone sees the ground, if that is more.
  Samples samples_;
  int levels_;
  int margin_;
  int step_;  ///< Pixels between the mesh's nodes.
  mutable LruCache<int, Image> images_;
};

}  // namespace triptych::mosaic
