#pragma once

#include <optional>
#include <string>

#include "nav/geometry/earth.h"

class OGRSpatialReference;

namespace triptych::terrain {

/// What heights count from: the WGS 84 ellipsoid, or a geoid. `HeightConversion` finds the geoid's grid.
struct HeightDatum {
  enum Known { kEllipsoid, kEgm96, kEgm2008, kGivenGeoid };

  HeightDatum(Known known);
  explicit HeightDatum(std::string system) : name(std::move(system)) {}

  /// Of its vertical coordinate system. Empty if it has none.
  [[nodiscard]] std::string epsgCode() const;
  bool operator==(const HeightDatum&) const = default;

  std::string name;  ///< One of ours, a code such as EPSG:5703, or else what a file calls it.
};

/// From `ellipsoid`, `egm96`, `egm2008`, `geoid` or a vertical system's EPSG code. Throws an `InputError` that names
/// `place`.
HeightDatum parseHeightDatum(const std::string& name, const std::string& place);
/// For people.
std::string nameOf(const HeightDatum& datum);
/// The datum that a coordinate system states, if any.
std::optional<HeightDatum> statedHeights(const OGRSpatialReference& reference);
/// Metres in one `m`, `ft` or `us-ft`. Throws an `InputError` that names `place`.
double parseHeightUnit(const std::string& name, const std::string& place);

/// The height of the EGM96 geoid above the ellipsoid (m). Throws `InputError` if PROJ's grid is not installed.
double geoidHeight(const nav::Geodetic& place);

}  // namespace triptych::terrain
