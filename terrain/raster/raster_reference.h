#pragma once

#include <map>
#include <optional>
#include <string>

#include "nav/job/findings.h"
#include "terrain/reference/crs.h"
#include "terrain/reference/gdal_dataset.h"
#include "terrain/reference/height_conversion.h"

namespace triptych::terrain {

/// What the user declares of a terrain model. Each overrides what the file says.
struct Declared {
  std::optional<HeightDatum> datum;
  std::optional<double> metres_per_unit;
  std::optional<Crs> crs;
  std::filesystem::path geoid;  ///< The grid for a datum that PROJ has none for.
};

/// What a raster's coordinates and values mean.
struct RasterReference {
  Crs crs;
  HeightConversion heights;
  double metres_per_unit;
};

/// Coordinate systems and height datums, by their definitions. Creating one takes milliseconds, so tiles share them.
struct KnownSystems {
  std::map<std::string, Crs> maps;
  std::map<std::string, HeightConversion> heights;
};

/// The metadata item in which Triptych states a raster's height datum, as a GeoTIFF cannot state every one.
constexpr const char* kDatumItem = "HEIGHT_DATUM";

/// Settles the reference from the file and the declarations, and notes what it assumed. Throws `InputError`.
RasterReference referenceOf(GDALDataset& dataset, const std::string& file, const Declared& declared,
                            KnownSystems& known, Findings& findings);

}  // namespace triptych::terrain
