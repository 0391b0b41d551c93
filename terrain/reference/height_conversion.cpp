#include "terrain/reference/height_conversion.h"

#include <functional>
#include <map>
#include <mutex>

#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include "nav/job/codes.h"
#include "nav/job/input_error.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::terrain {
namespace {

/// A geoid's height above the ellipsoid at a longitude and a latitude, or NaN. For one thread at a time.
using GeoidSampler = std::function<double(double lon_deg, double lat_deg)>;

GeoidSampler samplerOfProj(const std::string& epsg_code) {
  startGdal();
  OGRSpatialReference above_geoid;
  OGRSpatialReference above_ellipsoid;
  if (epsg_code.empty() || above_geoid.SetFromUserInput(("EPSG:4326+" + epsg_code).c_str()) != OGRERR_NONE) return {};
  above_ellipsoid.importFromEPSG(4979);
  OGRCoordinateTransformationOptions options;
  options.SetBallparkAllowed(false);  // Else PROJ takes a geoid whose grid it lacks as zero.
  const std::shared_ptr<OGRCoordinateTransformation> transform(
      OGRCreateCoordinateTransformation(&above_geoid, &above_ellipsoid, options));
  if (!transform) return {};
  return [transform](double lon_deg, double lat_deg) {
    double height = 0;
    return transform->Transform(1, &lat_deg, &lon_deg, &height) != 0 ? height : NAN;
  };
}

GeoidSampler samplerOfGrid(const std::filesystem::path& file) {
  constexpr double kLargestSeparation = 150;  // m
  const std::shared_ptr<GDALDataset> grid = openRaster(file);
  const OGRSpatialReference* system = grid->GetSpatialRef();
  std::array<double, 6> g{};
  if (grid->GetGeoTransform(g.data()) != CE_None || g[2] != 0 || g[4] != 0 ||
      (system != nullptr && system->IsGeographic() == 0))
    throw InputError("not-a-geoid", file.string(), "it is not a grid in latitude and longitude",
                     "Give a geoid's GeoTIFF or GTX file, as PROJ's are");
  return [grid, g](double lon_deg, double lat_deg) -> double {
    const Eigen::Array2d last(grid->GetRasterXSize() - 1, grid->GetRasterYSize() - 1);
    const double middle = g[0] + g[1] * (last.x() + 1) / 2;  // Grids may run from 0 to 360 degrees.
    const Eigen::Array2d node((middle + std::remainder(lon_deg - middle, 360) - g[0]) / g[1] - 0.5,
                              (lat_deg - g[3]) / g[5] - 0.5);
    if (!((node >= -1).all() && (node <= last + 1).all())) return NAN;
    const Eigen::Array2i first = node.floor().min(last - 1).max(0).cast<int>();
    GDALRasterBand& band = *grid->GetRasterBand(1);
    Eigen::Array22d values;
    if (band.RasterIO(GF_Read, first.x(), first.y(), 2, 2, values.data(), 2, 2, GDT_Float64, 0, 0) != CE_None ||
        (values.cast<float>() == static_cast<float>(band.GetNoDataValue())).any())
      return NAN;
    const Eigen::Array2d share = node - first.cast<double>();
    const double value =
        band.GetOffset() + band.GetScale() * std::lerp(std::lerp(values(0, 0), values(1, 0), share.x()),
                                                       std::lerp(values(0, 1), values(1, 1), share.x()), share.y());
    return std::abs(value) < kLargestSeparation ? value : NAN;
  };
}

}  // namespace

/// Samples a geoid about every 200 m, once, and interpolates between. A geoid is level with that to a millimetre.
class HeightConversion::Lattice {
 public:
  explicit Lattice(GeoidSampler sampler) : sampler_(std::move(sampler)) {}

  double at(const nav::Geodetic& place) {
    constexpr double kStep = 1.0 / 480;  // degrees
    const Eigen::Array2d node = Eigen::Array2d(place.lon_deg, place.lat_deg) / kStep;
    if (!(node.abs() < 1e6).all()) return NAN;
    const Eigen::Array2i first = node.floor().cast<int>();
    const Eigen::Array2d share = node - node.floor();
    const std::scoped_lock lock(mutex_);
    const auto nodeAt = [&](int right, int up) {
      const auto [entry, is_new] = nodes_.try_emplace({first.x() + right, first.y() + up});
      if (is_new) entry->second = sampler_(kStep * entry->first.first, kStep * entry->first.second);
      return entry->second;
    };
    const auto along = [&](int up) { return nodeAt(0, up) + share.x() * (nodeAt(1, up) - nodeAt(0, up)); };
    return along(0) + share.y() * (along(1) - along(0));
  }

 private:
  GeoidSampler sampler_;
  std::mutex mutex_;
  std::map<std::pair<int, int>, double> nodes_;
};

HeightConversion::HeightConversion(const HeightDatum& datum, const std::filesystem::path& given_geoid,
                                   const nav::Geodetic& near, const std::string& place, const std::string& option,
                                   Findings& findings)
    : datum_(datum), place_(place) {
  constexpr double kEgmDifference =
      1;  // m. The two agree to decimetres where gravity was surveyed, and to metres elsewhere.
  if (datum == HeightDatum::kEllipsoid) return;
  if (datum == HeightDatum::kEgm96) {
    geoidHeight(near);  // A missing grid fails now, not in the middle of a run.
    return;
  }
  if (const GeoidSampler own = samplerOfProj(datum.epsgCode()); own && std::isfinite(own(near.lon_deg, near.lat_deg))) {
    lattice_ = std::make_shared<Lattice>(own);
  } else if (!given_geoid.empty()) {
    lattice_ = std::make_shared<Lattice>(samplerOfGrid(given_geoid));
    std::ignore = separationAt(near);
    findings.assume("geoid-given", place,
                    phrase("the heights are taken as above the geoid of {}.", given_geoid.filename().string()));
  } else if (datum == HeightDatum::kEgm2008) {
    sigma_m_ = kEgmDifference;
    findings.assume("egm96-stands-in", place,
                    phrase("the heights are above EGM2008, whose grid is not installed. EGM96 stands in, which adds "
                           "{:g} m to their sigma. To do better, give the grid with --geoid.",
                           sigma_m_));
  } else {
    throw InputError(kDatumNotSupported, place,
                     phrase("the heights are in {}, for which there is no geoid grid", nameOf(datum)),
                     phrase("Give the grid with --geoid, or set {} egm96 to use that geoid in its place, which is "
                            "usually within a metre or two",
                            option));
  }
}

std::optional<double> HeightConversion::findSeparation(const nav::Geodetic& at) const {
  if (!lattice_) return datum_ == HeightDatum::kEllipsoid ? 0 : geoidHeight(at);
  const double separation = lattice_->at(at);
  return std::isfinite(separation) ? std::optional(separation) : std::nullopt;
}

double HeightConversion::separationAt(const nav::Geodetic& at) const {
  if (const auto separation = findSeparation(at)) return *separation;
  throw InputError("outside-geoid", place_,
                   phrase("the geoid's grid has no height at {:.4f}, {:.4f}", at.lat_deg, at.lon_deg),
                   "Give a grid that covers the flight with --geoid");
}

}  // namespace triptych::terrain
