#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "nav/geometry/earth.h"

namespace triptych::terrain {

/// One part of a feature of a vector file. A single place is a point.
struct VectorShape {
  std::string name;
  std::vector<nav::Geodetic> places;
  bool is_outline = false;  ///< Whether it is a polygon's outer ring.
};

/// KML, KMZ, GeoJSON, Shapefile, FlatGeobuf, GPX, or a GeoPackage that holds features.
bool isVectorFile(const std::filesystem::path& file);
/// All its layers. Throws `InputError`.
std::vector<VectorShape> readVectorFile(const std::filesystem::path& file);
/// The corners of its one polygon. Throws `InputError`.
std::vector<nav::Geodetic> readOutline(const std::filesystem::path& file);

}  // namespace triptych::terrain
