#pragma once

#include <functional>
#include <vector>

#include "mosaic/image/map_image.h"
#include "nav/job/lru_cache.h"

namespace triptych::mosaic {

/// Georeferenced pictures that together are one map, on any grids. Where they overlap, the first that is opaque shows.
/// Safe to use from several threads.
class MapSet {
 public:
  /// Where on Earth a pixel's centre lies.
  using PlaceOfPixel = std::function<nav::Geodetic(const Vector2d& pixel)>;

  /// A folder stands for the rasters directly in it. Throws `InputError`.
  explicit MapSet(const std::vector<std::filesystem::path>& paths);

  [[nodiscard]] std::vector<std::filesystem::path> files() const;
  /// Of the finest picture (m).
  [[nodiscard]] double pixelSize() const { return pixel_m_; }
  [[nodiscard]] const nav::Geodetic& middle() const { return plan_.origin(); }
  /// The box around each picture, north and east on a plan.
  [[nodiscard]] std::vector<Eigen::AlignedBox2d> boxesOn(const nav::WorldFrame& plan) const;
  [[nodiscard]] Eigen::AlignedBox2d extentOn(const nav::WorldFrame& plan) const;
  [[nodiscard]] bool covers(const nav::Geodetic& place) const;
  /// Resamples the map to RGBA pixels, which are clear where it has none. Throws `InputError`.
  [[nodiscard]] cv::Mat4b draw(const cv::Size& size, const PlaceOfPixel& place_of) const;

 private:
  struct Sheet {
    std::filesystem::path file;
    std::vector<nav::Geodetic> outline;
  };

  std::vector<Sheet> sheets_;
  nav::WorldFrame plan_;
  std::vector<Eigen::AlignedBox2d> boxes_;  ///< On that plan.
  double pixel_m_ = std::numeric_limits<double>::infinity();
  mutable LruCache<std::size_t, std::unique_ptr<MapImage>> open_{64};  ///< A process may open only so many files.
};

}  // namespace triptych::mosaic
