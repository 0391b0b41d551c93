#include "terrain/reference/heights.h"

#include <vector>

#include <gdal_priv.h>
#include <ogr_spatialref.h>
#include <ogr_srs_api.h>

#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::terrain {
namespace {

constexpr std::string_view kEpsg = "EPSG:";

// The grid has a node every quarter degree, from the north pole and 180 degrees west.
constexpr int kColumns = 1440;
constexpr int kRows = 721;
constexpr double kNodesPerDegree = 4;

std::vector<float> loadGeoid() {
  const ReadWatch not_an_input;
  startGdal();
  const CPLStringList folders(OSRGetPROJSearchPaths());
  for (int i = 0; i < folders.size(); ++i) {
    for (const char* name : {"egm96_15.gtx", "us_nga_egm96_15.tif"}) {
      const std::filesystem::path file = std::filesystem::path(folders[i]) / name;
      if (!std::filesystem::exists(file)) continue;
      std::vector<float> nodes(std::size_t{kColumns} * kRows);
      if (openRaster(file)->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, kColumns, kRows, nodes.data(), kColumns, kRows,
                                                       GDT_Float32, 0, 0) == CE_None)
        return nodes;
    }
  }
  throw InputError("no-geoid", "egm96_15.gtx", "the EGM96 geoid grid is not in PROJ's data folder",
                   "Install the package proj-data");
}

}  // namespace

HeightDatum::HeightDatum(Known known) : name(std::array{"ellipsoid", "egm96", "egm2008", "geoid"}.at(known)) {}

std::string HeightDatum::epsgCode() const {
  if (*this == kEgm96) return "5773";
  if (*this == kEgm2008) return "3855";
  return name.starts_with(kEpsg) ? name.substr(kEpsg.size()) : "";
}

HeightDatum parseHeightDatum(const std::string& name, const std::string& place) {
  for (const HeightDatum datum :
       {HeightDatum::kEllipsoid, HeightDatum::kEgm96, HeightDatum::kEgm2008, HeightDatum::kGivenGeoid}) {
    if (EQUAL(name.c_str(), datum.name.c_str())) return datum;
  }
  startGdal();
  OGRSpatialReference system;
  if (STARTS_WITH_CI(name.c_str(), kEpsg.data()) &&
      system.SetFromUserInput(name.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) ==
          OGRERR_NONE) {
    if (const auto datum = statedHeights(system)) return *datum;
  }
  throw InputError("unknown-name", place, phrase("'{}' is not a height datum", name),
                   "Use ellipsoid, egm96, egm2008, geoid, or a vertical system's code such as EPSG:5703");
}

std::string nameOf(const HeightDatum& datum) {
  OGRSpatialReference system;
  if (!datum.name.starts_with(kEpsg) || system.importFromEPSG(std::atoi(datum.epsgCode().c_str())) != OGRERR_NONE)
    return datum.name;
  return system.GetName();
}

std::optional<HeightDatum> statedHeights(const OGRSpatialReference& reference) {
  if (reference.IsVertical() == 0)
    return reference.GetAxesCount() == 3 ? std::optional<HeightDatum>(HeightDatum::kEllipsoid) : std::nullopt;
  const char* vertical = reference.GetAttrValue("VERT_CS");
  const CPLString name = vertical != nullptr ? vertical : "unknown";
  const auto says = [&](const char* part) { return name.ifind(part) != std::string::npos; };
  if (says("EGM96")) return HeightDatum::kEgm96;
  if (says("EGM2008")) return HeightDatum::kEgm2008;
  if (says("ellipsoid")) return HeightDatum::kEllipsoid;
  if (const char* code = reference.GetAuthorityCode("VERT_CS")) return HeightDatum(std::string(kEpsg) + code);
  return says("unknown") ? std::nullopt : std::optional(HeightDatum(name));
}

double parseHeightUnit(const std::string& name, const std::string& place) {
  if (name == "m") return 1;
  if (name == "ft") return 0.3048;
  if (name == "us-ft") return 1200.0 / 3937;
  throw InputError("unknown-name", place, phrase("'{}' is not a unit of height", name), "Use m, ft or us-ft");
}

double geoidHeight(const nav::Geodetic& place) {
  static const std::vector<float> nodes = loadGeoid();
  const double x = (std::remainder(place.lon_deg, 360) + 180) * kNodesPerDegree;
  const double y = std::clamp(90 - place.lat_deg, 0.0, 180.0) * kNodesPerDegree;
  const int column = static_cast<int>(x);
  const int row = std::min(static_cast<int>(y), kRows - 2);
  const auto along = [&](int at) {
    return std::lerp(nodes[at * kColumns + column % kColumns], nodes[at * kColumns + (column + 1) % kColumns],
                     x - column);
  };
  return std::lerp(along(row), along(row + 1), y - row);
}

}  // namespace triptych::terrain
