#pragma once

#include <map>
#include <optional>
#include <string>

#include "nav/job/findings.h"
#include "terrain/reference/crs.h"
#include "terrain/reference/gdal_dataset.h"
#include "terrain/reference/heights.h"

namespace triptych::terrain {

/// What the user declares of a terrain model. Each overrides what the file says.
struct Declared {
  std::optional<HeightDatum> datum;
  std::optional<double> metres_per_unit;
  std::optional<Crs> crs;
};

/// What a raster's coordinates and values mean.
struct RasterReference {
  Crs crs;
  HeightDatum datum;
  double metres_per_unit;
};

/// Coordinate systems, keyed by their definition. Creating one takes milliseconds, so tiles share them.
using KnownSystems = std::map<std::string, Crs>;

/// Settles the reference from the file and the declarations, and notes what it assumed. Throws `InputError`.
RasterReference referenceOf(GDALDataset& dataset, const std::string& file, const Declared& declared,
                            KnownSystems& known, Findings& findings);

}  // namespace triptych::terrain
