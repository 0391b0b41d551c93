#include "terrain/raster/terrain_model.h"

#include <fmt/core.h>

#include "nav/job/input_error.h"

namespace triptych::terrain {
namespace {

namespace fs = std::filesystem;

/// Tiles mostly give the same findings, so each is reported once.
void addOnce(const std::vector<Finding>& by_file, std::vector<Finding>& to) {
  std::map<std::pair<std::string, std::vector<Argument>>, std::pair<Finding, std::size_t>> alike;
  for (const Finding& finding : by_file)
    ++alike.try_emplace({finding.code, finding.arguments}, finding, 0).first->second.second;
  for (const auto& entry : alike) {
    const auto& [first, count] = entry.second;
    to.push_back(first);
    if (count > 1) to.back().text += " The same holds for " + countOf(count - 1, "other file") + ".";
  }
}

}  // namespace

TerrainModel::TerrainModel(const std::vector<fs::path>& paths, const Declared& declared, Findings& findings) {
  Findings by_file;
  for (const fs::path& file : rastersAt(paths)) {
    rasters_.push_back(std::make_unique<HeightRaster>(file, declared, cache_, by_file));
    spacing_ = std::min(spacing_, rasters_.back()->cellSize());
  }
  addOnce(by_file.assumptions, findings.assumptions);
  addOnce(by_file.warnings, findings.warnings);
}

std::shared_ptr<const TerrainModel::Rasters> TerrainModel::rastersNear(const nav::Geodetic& place) const {
  constexpr double kSquare = 0.02;  // degrees
  return by_square_.get({std::lround(place.lat_deg / kSquare), std::lround(place.lon_deg / kSquare)}, [&] {
    Rasters near;
    for (const auto& raster : rasters_) {
      if (raster->mayCover(place, kSquare)) near.push_back(raster.get());
    }
    return near;
  });
}

std::optional<TerrainModel::Sample> TerrainModel::sampleAt(const nav::Geodetic& place) const {
  if (!std::isfinite(place.lat_deg + place.lon_deg)) return std::nullopt;
  const std::shared_ptr<const Rasters> near = rastersNear(place);
  for (const HeightRaster* raster : *near) {
    // Tiles that abut are interpolated across their seam, as one raster would be.
    const auto beyond = [&near, raster](const nav::Geodetic& outside) -> std::optional<double> {
      for (const HeightRaster* other : *near) {
        if (const auto stored =
                other->heights().datum() == raster->heights().datum() ? other->storedAt(outside) : std::nullopt)
          return stored;
      }
      return std::nullopt;
    };
    const auto stored = raster->storedAt(place, beyond);
    if (const auto separation = stored ? raster->heights().findSeparation(place) : std::nullopt)
      return Sample{*stored + *separation, *stored};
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
