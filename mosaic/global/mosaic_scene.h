#pragma once

#include <atomic>
#include <span>

#include "mosaic/dense/visibility.h"
#include "mosaic/global/footprint.h"
#include "mosaic/global/hidden_ground.h"
#include "mosaic/global/thumbnail.h"
#include "nav/job/lru_cache.h"
#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

/// How a frame sees a point of the ground.
struct Sight {
  Vector2d pixel;
  Vector2d lean;           ///< The line of sight's north and east parts.
  double merit = 0;        ///< Higher for a vertical, central and high-resolution view. Zero outside the frame.
  bool is_hidden = false;  ///< Behind something, or nearly so, on a dense surface.
};

/// Frames over the ground, on a map's grid. Safe to use from several threads.
class MosaicScene {
 public:
  using Square = std::pair<int, int>;  ///< Its column and row.
  using Squares = std::map<Square, std::vector<int>>;
  /// With more frames than this, their thumbnails are cached as checkpoints.
  static constexpr std::size_t kFramesHeld = 600;

  /// Projects many ground points into one frame.
  class Viewer {
   public:
    /// Nothing if the point is behind a hill, behind the camera or too far aside.
    [[nodiscard]] std::optional<Sight> sightOf(const Vector3d& point) const;

    std::shared_ptr<const Thumbnail> thumbnail;
    std::shared_ptr<const Visibility> visibility;  ///< Only on a dense surface.

   private:
    friend class MosaicScene;
    const PlacedFrame* frame_ = nullptr;
    std::shared_ptr<const HiddenGround> hidden_;
    nav::Pose camera_from_world_;
    Matrix3d ned_from_world_;
    double gsd_m_ = 0;
  };

  /// Everything passed must outlive it. `boxes` hold each frame's footprint, in the grid's pixels.
  MosaicScene(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
              const terrain::MapGrid& grid, double gsd_m, std::vector<cv::Rect> boxes, CheckpointStore checkpoints);

  [[nodiscard]] std::span<const PlacedFrame> frames() const { return frames_; }
  [[nodiscard]] const cv::Rect& boxOf(int frame) const { return boxes_[frame]; }
  [[nodiscard]] double gsd() const { return gsd_m_; }
  /// The ground, if it is a dense surface.
  [[nodiscard]] const DenseSurface* dense() const { return dynamic_cast<const DenseSurface*>(&ground_); }
  [[nodiscard]] const nav::WorldFrame& world() const { return world_; }
  /// The median frame's longer side, in the grid's pixels.
  [[nodiscard]] int frameSide() const { return frame_side_; }
  /// The longer side at which a frame has about the grid's resolution.
  [[nodiscard]] int neededSide(int frame) const;
  /// Here 0,0 is the outer corner of the grid's first pixel.
  [[nodiscard]] std::optional<Vector3d> groundAt(const Vector2d& pixel) const;
  [[nodiscard]] Viewer viewer(int frame) const;

  /// Divides the grid into squares of `side` pixels, and lists for each the frames that come within `margin` of it.
  [[nodiscard]] Squares squares(int side, int margin) const;
  /// Squares near in this order are near on the map, and share frames.
  static std::vector<Square> inZOrder(const Squares& squares);

 private:
  const nav::WorldFrame& world_;
  const nav::Surface& ground_;
  std::span<const PlacedFrame> frames_;
  const terrain::MapGrid& grid_;
  double gsd_m_;
  std::vector<cv::Rect> boxes_;
  CheckpointStore checkpoints_;
  int frame_side_ = 0;
  mutable LruCache<int, Thumbnail> thumbnails_{kFramesHeld};
  mutable LruCache<int, HiddenGround> hidden_{kFramesHeld};
  mutable std::vector<std::atomic<bool>> is_open_;  ///< By frame, once its `HiddenGround` has shown that.
  mutable LruCache<int, Visibility> visibilities_{kFramesHeld};
};

}  // namespace triptych::mosaic
