#pragma once

#include <memory>
#include <optional>
#include <string>

#include "nav/geometry/earth.h"
#include "terrain/reference/heights.h"

namespace triptych::terrain {

/// A horizontal coordinate reference system, with x east and y north whatever its official axis order.
/// Cheap to copy, and safe to use from several threads.
class Crs {
 public:
  /// From a code such as EPSG:32633, a PROJ string or WKT. Throws an `InputError` that names `place`.
  Crs(const std::string& definition, const std::string& place);
  /// The UTM zone of a place, or the polar stereographic system beyond UTM's reach.
  static Crs utmAt(const nav::Geodetic& place);

  [[nodiscard]] std::optional<Vector2d> toMap(const nav::Geodetic& place) const;
  /// The height is zero.
  [[nodiscard]] std::optional<nav::Geodetic> toGeodetic(const Vector2d& map) const;

  [[nodiscard]] const std::string& wkt() const;
  [[nodiscard]] const std::string& name() const;
  /// The height datum that its definition states, if any.
  [[nodiscard]] const std::optional<HeightDatum>& heights() const;
  [[nodiscard]] bool isGeographic() const;
  /// The length of one unit of x and of y, in metres. Only a geographic system's depends on the latitude.
  [[nodiscard]] Vector2d metresPerUnit(double lat_deg) const;

 private:
  struct Definition;
  std::shared_ptr<Definition> definition_;
};

}  // namespace triptych::terrain
