#pragma once

#include "mosaic/basemap/placing.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// Correlates a picture with a region of a map at every place, by Fourier transforms of tiles. The cost is the region's
/// area times the number of warps, and the memory is bounded.
class MapSweep {
 public:
  /// `region` holds the places that the picture's middle may have, north and east on `plan`. No sweep may ask for
  /// pixels finer than `finest_m`, or reach farther than `reach_m` beyond the region. The map must outlive this.
  MapSweep(const MapSet& map, const nav::WorldFrame& plan, const Eigen::AlignedBox2d& region, double finest_m,
           double reach_m);

  /// Up to `most` distinct placings, the best first. Each warp applies after a scaling by `scale`. It advances
  /// `progress` once for each warp. Throws `Cancelled` or `InputError`.
  std::vector<Placing> find(const GroundPicture::Level& picture, double scale, const std::vector<TurnAndScale>& warps,
                            std::size_t most, Progress& progress);
  /// Whether any sweep has met pixels of the map.
  [[nodiscard]] bool hasMetMap() const { return has_met_map_; }

 private:
  [[nodiscard]] EdgeMap edgesOn(const PlanGrid& grid) const;
  void drawCanvas(const Progress& progress);

  const MapSet& map_;
  std::vector<Eigen::AlignedBox2d> boxes_;
  Eigen::AlignedBox2d region_;
  PlanGrid canvas_grid_;
  cv::Mat2b canvas_;  ///< Grey and alpha. A search over several scales reads the map once, if it fits here.
  int sweeps_ = 0;
  bool has_met_map_ = false;
};

}  // namespace triptych::mosaic
