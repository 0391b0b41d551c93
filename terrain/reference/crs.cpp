#include "terrain/reference/crs.h"

#include <mutex>

#include <cpl_string.h>
#include <ogr_spatialref.h>
#include <tbb/enumerable_thread_specific.h>

#include "nav/job/input_error.h"
#include "terrain/reference/gdal_dataset.h"
#include "terrain/reference/heights.h"

namespace triptych::terrain {
namespace {

struct Transforms {
  std::unique_ptr<OGRCoordinateTransformation> to_map;
  std::unique_ptr<OGRCoordinateTransformation> to_geodetic;
};

std::optional<Vector2d> transformed(OGRCoordinateTransformation& transform, Vector2d point) {
  if (transform.Transform(1, &point.x(), &point.y()) == 0 || !point.allFinite()) return std::nullopt;
  return point;
}

}  // namespace

struct Crs::Definition {
  OGRSpatialReference reference;
  std::string wkt;
  std::string name;
  std::optional<HeightDatum> heights;
  bool geographic = false;
  double unit = 1;  ///< In metres, or in radians if geographic.
  std::mutex mutex;
  tbb::enumerable_thread_specific<Transforms> by_thread;  // GDAL's transformations are not thread safe.

  Transforms& transforms() {
    Transforms& mine = by_thread.local();
    if (mine.to_map) return mine;
    const std::scoped_lock lock(mutex);
    OGRSpatialReference wgs84;
    wgs84.SetWellKnownGeogCS("WGS84");
    wgs84.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    mine.to_map.reset(OGRCreateCoordinateTransformation(&wgs84, &reference));
    mine.to_geodetic.reset(OGRCreateCoordinateTransformation(&reference, &wgs84));
    return mine;
  }
};

Crs::Crs(const std::string& definition, const std::string& place) : definition_(std::make_shared<Definition>()) {
  startGdal();
  OGRSpatialReference& reference = definition_->reference;
  const auto refuse = [&](const std::string& problem) {
    // Text from a file is not quoted: it could be any of the user's files, and error messages get shared.
    if (!place.starts_with("--"))
      return InputError("invalid-crs", place, "this " + problem, "Give a code such as EPSG:32633");
    return InputError("invalid-crs", place, phrase("'{}' {}", definition.substr(0, 60), problem),
                      "Give a code such as EPSG:32633");
  };
  // The limitations keep GDAL from taking the text for a file name or an address.
  if (reference.SetFromUserInput(definition.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) != 0)
    throw refuse("is not a known coordinate system");
  if (reference.IsGeographic() == 0 && reference.IsProjected() == 0) throw refuse("is not a map's coordinate system");
  definition_->heights = statedHeights(reference);
  reference.DemoteTo2D(nullptr);
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const Transforms& transforms = definition_->transforms();
  if (!transforms.to_map || !transforms.to_geodetic) throw refuse("cannot be converted to WGS 84");

  char* wkt = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2_2019", nullptr};
  reference.exportToWkt(&wkt, options.data());
  definition_->wkt = wkt;
  CPLFree(wkt);
  definition_->name = reference.GetName() != nullptr ? reference.GetName() : "unnamed";
  definition_->geographic = reference.IsGeographic() != 0;
  definition_->unit = definition_->geographic ? reference.GetAngularUnits() : reference.GetLinearUnits();
}

Crs Crs::utmAt(const nav::Geodetic& place) {
  int code = (place.lat_deg >= 0 ? 32601 : 32701) + static_cast<int>(std::floor((place.lon_deg + 540) / 6)) % 60;
  if (place.lat_deg > 84) code = 5041;
  if (place.lat_deg < -80) code = 5042;
  return {"EPSG:" + std::to_string(code), "The local UTM zone"};
}

std::optional<Vector2d> Crs::toMap(const nav::Geodetic& place) const {
  return transformed(*definition_->transforms().to_map, {place.lon_deg, place.lat_deg});
}

std::optional<nav::Geodetic> Crs::toGeodetic(const Vector2d& map) const {
  const auto lon_lat = transformed(*definition_->transforms().to_geodetic, map);
  if (!lon_lat) return std::nullopt;
  return nav::Geodetic{lon_lat->y(), std::remainder(lon_lat->x(), 360), 0};
}

const std::string& Crs::wkt() const {
  return definition_->wkt;
}

const std::string& Crs::name() const {
  return definition_->name;
}

const std::optional<HeightDatum>& Crs::heights() const {
  return definition_->heights;
}

bool Crs::isGeographic() const {
  return definition_->geographic;
}

Vector2d Crs::metresPerUnit(double lat_deg) const {
  if (!isGeographic()) return Vector2d::Constant(definition_->unit);
  return Vector2d(std::max(std::cos(radians(lat_deg)), 1e-3), 1) * nav::kEarthRadius * definition_->unit;
}

}  // namespace triptych::terrain
