#include "terrain/raster/terrain_model.h"

#include <fmt/core.h>
#include <gdal.h>

#include "nav/job/input_error.h"

namespace triptych::terrain {
namespace {

namespace fs = std::filesystem;

bool isRaster(const fs::path& file) {
  // GDAL also recognises the overviews and masks that lie beside a raster.
  if (file.extension() == ".ovr" || file.extension() == ".msk") return false;
  return GDALIdentifyDriverEx(file.c_str(), GDAL_OF_RASTER, nullptr, nullptr) != nullptr;
}

std::vector<fs::path> rastersAt(const fs::path& path) {
  startGdal();
  if (!fs::is_directory(path) || isRaster(path)) return {path};
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(path)) {
    if (entry.is_regular_file() && isRaster(entry.path())) files.push_back(entry.path());
  }
  if (files.empty()) throw InputError(path.string(), "the folder holds no raster", "Give the folder of terrain tiles");
  std::ranges::sort(files);
  return files;
}

}  // namespace

TerrainModel::TerrainModel(const std::vector<fs::path>& paths, const Declared& declared, Findings& findings) {
  for (const fs::path& path : paths) {
    for (const fs::path& file : rastersAt(path)) {
      rasters_.push_back(std::make_unique<HeightRaster>(file, declared, findings));
      spacing_ = std::min(spacing_, rasters_.back()->cellSize());
    }
  }
}

std::optional<TerrainModel::Sample> TerrainModel::sampleAt(const nav::Geodetic& place) const {
  for (const auto& raster : rasters_) {
    if (const auto stored = raster->storedAt(place))
      return Sample{*stored + (raster->datum() == HeightDatum::kEgm96 ? geoidHeight(place) : 0), *stored};
  }
  return std::nullopt;
}

std::optional<double> TerrainModel::heightAt(const nav::Geodetic& place) const {
  const auto sample = sampleAt(place);
  return sample ? std::optional(sample->height_m) : std::nullopt;
}

std::string TerrainModel::name() const {
  std::vector<std::string> files;
  files.reserve(rasters_.size());
  for (const auto& raster : rasters_) files.push_back(raster->file());
  return listOf(files, 3);
}

std::vector<nav::Geodetic> TerrainModel::corners() const {
  std::vector<nav::Geodetic> all;
  for (const auto& raster : rasters_) all.insert(all.end(), raster->corners().begin(), raster->corners().end());
  return all;
}

std::string describeExtent(const std::vector<nav::Geodetic>& places) {
  if (places.empty()) return "no place on Earth";
  const auto [south, north] = std::ranges::minmax(places, {}, &nav::Geodetic::lat_deg);
  const auto [west, east] = std::ranges::minmax(places, {}, [&](const nav::Geodetic& place) {
    return std::remainder(place.lon_deg - places.front().lon_deg, 360);
  });
  return fmt::format("latitude {:.4f} to {:.4f}, longitude {:.4f} to {:.4f}", south.lat_deg, north.lat_deg,
                     west.lon_deg, east.lon_deg);
}

}  // namespace triptych::terrain
