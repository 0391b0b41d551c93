#pragma once

#include "terrain/raster/height_raster.h"
#include "terrain/surface/height_field.h"

namespace triptych::terrain {

/// A terrain model (DTM) or surface model (DSM) made of raster files. Where they overlap, the first with data is used.
class TerrainModel : public HeightField {
 public:
  /// A folder stands for the rasters directly in it. Throws `InputError`.
  TerrainModel(const std::vector<std::filesystem::path>& paths, const Declared& declared, Findings& findings);

  struct Sample {
    double height_m;  ///< Above the ellipsoid.
    double stored_m;  ///< Above the file's own datum.
  };
  [[nodiscard]] std::optional<Sample> sampleAt(const nav::Geodetic& place) const;
  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return spacing_; }

  /// Of the first file.
  [[nodiscard]] const HeightConversion& heights() const { return rasters_.front()->heights(); }
  /// The files' names, for messages.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::vector<nav::Geodetic> corners() const;

 private:
  using Rasters = std::vector<const HeightRaster*>;

  /// Those that may cover a place, so that a query costs the same among any number of tiles.
  [[nodiscard]] std::shared_ptr<const Rasters> rastersNear(const nav::Geodetic& place) const;

  RasterCache cache_;
  std::vector<std::unique_ptr<HeightRaster>> rasters_;
  mutable LruCache<std::pair<long, long>, Rasters> by_square_{4096};
  double spacing_ = std::numeric_limits<double>::infinity();
};

/// The box around some places, as "latitude 46.59 to 46.62, longitude 14.19 to 14.22".
std::string describeExtent(const std::vector<nav::Geodetic>& places);

}  // namespace triptych::terrain
