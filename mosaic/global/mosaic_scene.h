#pragma once

#include <span>

#include "mosaic/global/footprint.h"
#include "mosaic/global/hidden_ground.h"
#include "mosaic/image/image_file.h"
#include "nav/job/lru_cache.h"
#include "terrain/raster/geotiff.h"

namespace triptych::mosaic {

/// How a frame sees a point of the ground.
struct Sight {
  Vector2d pixel;
  Vector2d lean;     ///< The line of sight's north and east parts.
  double merit = 0;  ///< For being vertical, central and fine. Zero outside the frame.
};

/// A frame in small.
struct Glance {
  Image small;  ///< RGB, as floats, at about the seams' resolution.
  Image blur;   ///< RGB and then the strength of the fine detail, as floats.

  /// From either of them, at a pixel of the full-size frame.
  template <int Channels>
  static Eigen::Array<float, Channels, 1> at(const Image& image, const Vector2d& pixel) {
    const auto split = [&](double full, int size) {
      const double place = std::clamp(image.fromFull(full), 0.0, size - 1.0);
      return std::tuple(static_cast<int>(place), std::min(static_cast<int>(place) + 1, size - 1),
                        static_cast<float>(place - std::floor(place)));
    };
    const auto [left, right, across] = split(pixel.x(), image.pixels.cols);
    const auto [top, bottom, down] = split(pixel.y(), image.pixels.rows);
    const auto value = [&](int row, int column) {
      return Eigen::Array<float, Channels, 1>(image.pixels.ptr<float>(row, column));
    };
    return (1 - down) * ((1 - across) * value(top, left) + across * value(top, right)) +
           down * ((1 - across) * value(bottom, left) + across * value(bottom, right));
  }
};

/// Frames over the ground, on a map's grid. Safe to use from several threads.
class MosaicScene {
 public:
  using Square = std::pair<int, int>;  ///< Its column and row.
  using Squares = std::map<Square, std::vector<int>>;
  /// A viewer of a frame that is not among the last so many reads its file again.
  static constexpr std::size_t kFramesHeld = 600;

  /// One frame, ready for many points.
  class Viewer {
   public:
    /// Nothing if the point is hidden, behind the camera or too far aside.
    [[nodiscard]] std::optional<Sight> sightOf(const Vector3d& point) const;

    std::shared_ptr<const Glance> glance;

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
              const terrain::MapGrid& grid, double gsd_m, std::vector<cv::Rect> boxes);

  [[nodiscard]] std::span<const PlacedFrame> frames() const { return frames_; }
  [[nodiscard]] const cv::Rect& boxOf(int frame) const { return boxes_[frame]; }
  /// A usual frame's longer side, in the grid's pixels.
  [[nodiscard]] int frameSide() const { return frame_side_; }
  /// The longer side at which a frame has about the grid's resolution.
  [[nodiscard]] int neededSide(int frame) const;
  /// Here 0,0 is the outer corner of the grid's first pixel.
  [[nodiscard]] std::optional<Vector3d> groundAt(const Vector2d& pixel) const;
  [[nodiscard]] Viewer viewer(int frame) const;

  /// The squares of a side that any frame may show within `margin`, each with those frames.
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
  int frame_side_ = 0;
  mutable LruCache<int, Glance> glances_{kFramesHeld};
  mutable LruCache<int, HiddenGround> hidden_{kFramesHeld};
};

}  // namespace triptych::mosaic
