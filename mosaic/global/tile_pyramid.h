#pragma once

#include <atomic>
#include <set>

#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/global/tile_codec.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// What a tile holds, in pixels.
struct TileTally {
  std::array<double, 3> by_overlap{};  ///< That one frame sees, that two do, and that more do.
  double squared_sigmas = 0;

  TileTally& operator+=(const TileTally& other);
};

/// Rasters on one grid, while they are being made. Their tiles wait compressed in a store, so memory does not grow with
/// them, and any process may make any. Throws `Error` if the disk refuses.
class TilePyramid {
 public:
  using Place = std::pair<int, int>;  ///< A tile's column and row.
  struct Raster {
    std::filesystem::path file;
    terrain::Bands bands = terrain::Bands::kRgba;
  };

  TilePyramid(terrain::MapGrid grid, std::vector<Raster> rasters, CheckpointStore store);

  /// This and the next are safe to call from several threads.
  [[nodiscard]] std::optional<TileTally> tallyOf(const Place& place) const;
  /// `pixels` are one for each raster, or none where all are clear.
  void put(const Place& place, const std::vector<cv::Mat>& pixels, const TileTally& tally) const;
  /// Adds the overviews and writes the files. `places` are all the tiles passed to `put`.
  void write(std::set<Place> places, const std::string& stage, Progress& progress) const;

 private:
  /// By raster, or none.
  [[nodiscard]] std::vector<std::string> tilesAt(int level, const Place& place) const;
  void save(int level, const Place& place, const std::vector<cv::Mat>& pixels, const TileTally& tally) const;
  void summarise(int level, const Place& place, const std::set<Place>& below) const;

  terrain::MapGrid grid_;
  std::vector<Raster> rasters_;
  CheckpointStore store_;
};

/// Writes RGBA pixels that fill a grid in a mosaic's form.
void writeAsMosaic(const std::filesystem::path& file, const terrain::MapGrid& grid, const cv::Mat4b& pixels,
                   const std::string& stage, Progress& progress);

}  // namespace triptych::mosaic
