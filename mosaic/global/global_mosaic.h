#pragma once

#include <span>

#include "mosaic/global/footprint.h"
#include "nav/job/progress.h"
#include "terrain/reference/crs.h"

namespace triptych::mosaic {

struct MosaicOptions {
  std::optional<double> gsd_m;          ///< By default, the frames' own resolution.
  std::optional<terrain::Crs> crs;      ///< By default, the local UTM zone.
  std::vector<nav::Geodetic> boundary;  ///< The corners of a polygon that limits it, if any.
};

struct MosaicFacts {
  int width = 0;
  int height = 0;
  double gsd_m = 0;
  std::string crs;
};

/// Writes one or more frames, orthorectified onto the ground and blended, as a cloud-optimised GeoTIFF. Memory does not
/// grow with its size. Throws `InputError` if the options give no grid, or an absurdly large one.
MosaicFacts writeGlobalMosaic(const std::filesystem::path& file, const nav::WorldFrame& world,
                              const nav::Surface& ground, std::span<const PlacedFrame> frames,
                              const MosaicOptions& options, Progress& progress);

}  // namespace triptych::mosaic
