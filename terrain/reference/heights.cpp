#include "terrain/reference/heights.h"

#include <vector>

#include <gdal_priv.h>
#include <ogr_srs_api.h>

#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::terrain {
namespace {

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

HeightDatum parseHeightDatum(const std::string& name, const std::string& place) {
  for (const HeightDatum datum : {HeightDatum::kEllipsoid, HeightDatum::kEgm96}) {
    if (EQUAL(name.c_str(), nameOf(datum).c_str())) return datum;
  }
  throw InputError("unknown-name", place, phrase("'{}' is not a height datum", name), "Use ellipsoid or egm96");
}

std::string nameOf(HeightDatum datum) {
  return datum == HeightDatum::kEgm96 ? "egm96" : "ellipsoid";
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
