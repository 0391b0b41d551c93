#pragma once

#include <map>
#include <span>

#include "mosaic/basemap/edge_map.h"
#include "mosaic/basemap/plan_grid.h"
#include "mosaic/global/footprint.h"
#include "mosaic/image/image_file.h"

namespace triptych::mosaic {

/// A frame's grey pixels need be no larger than this to be registered.
constexpr int kRegisteredSide = 512;

struct GreyFrame {
  PlacedFrame placed;
  std::shared_ptr<const Image> image;
};

/// Frames laid on the ground as one picture of edges, at any pixel size. Their edges are averaged, not their pixels, so
/// seams add no false edges, and what stands above the ground fades.
class GroundPicture {
 public:
  struct Level {
    PlanGrid grid;
    EdgeMap map;        ///< Band-passed.
    cv::Mat1i sources;  ///< The frame that sees each pixel best, or -1.
  };

  /// All three must outlive it, and there must be a frame.
  GroundPicture(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const GreyFrame> frames);

  /// Its origin is the picture's middle, on the ground.
  [[nodiscard]] const nav::WorldFrame& plan() const { return plan_; }
  [[nodiscard]] const Eigen::AlignedBox2d& area() const { return area_; }
  /// The side of a square as large as the ground that it shows (m).
  [[nodiscard]] double side() const { return side_m_; }
  /// The least pixel size that is worth its cost (m).
  [[nodiscard]] double finest() const { return finest_m_; }
  /// Each level is laid once.
  const Level& at(double pixel_m);

 private:
  [[nodiscard]] Level lay(const PlanGrid& grid) const;
  [[nodiscard]] cv::Rect areaOf(const PlacedFrame& frame, const PlanGrid& grid) const;

  const nav::WorldFrame& world_;
  const nav::Surface& ground_;
  std::span<const GreyFrame> frames_;
  nav::WorldFrame plan_;
  Eigen::AlignedBox2d area_;
  double side_m_ = 0;
  double finest_m_ = 0;
  std::map<double, Level> levels_;
};

}  // namespace triptych::mosaic
