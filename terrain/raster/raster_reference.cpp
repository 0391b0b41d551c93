#include "terrain/raster/raster_reference.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include "nav/job/input_error.h"

namespace triptych::terrain {
namespace {

/// The height datum that a file, its format or its product states.
std::optional<HeightDatum> statedDatum(GDALDataset& dataset, const std::filesystem::path& file) {
  const OGRSpatialReference* reference = dataset.GetSpatialRef();
  if (auto stated = reference != nullptr ? statedHeights(*reference) : std::nullopt) return stated;
  if (const char* item = dataset.GetMetadataItem(kDatumItem)) return parseHeightDatum(item, file);
  if (file.filename().string().starts_with("Copernicus_DSM_")) return HeightDatum::kEgm2008;
  const std::string driver = dataset.GetDriverName();
  if (driver == "SRTMHGT" || driver == "DTED") return HeightDatum::kEgm96;
  return std::nullopt;
}

HeightDatum datumOf(GDALDataset& dataset, const std::string& file, const Declared& declared, Findings& findings) {
  const std::optional<HeightDatum> stated = statedDatum(dataset, file);
  if (declared.datum) {
    if (stated && stated != declared.datum) {
      findings.warn("datum-overridden", file,
                    phrase("it gives its heights as {}, but they are taken as {}, as declared.", nameOf(*stated),
                           nameOf(*declared.datum)));
    }
    return *declared.datum;
  }
  if (stated) return *stated;
  if (!declared.geoid.empty()) return HeightDatum::kGivenGeoid;
  findings.warn("terrain-datum-assumed", file,
                "it names no height datum, so its heights are taken as above the EGM96 geoid. Set --dtm-heights to "
                "ellipsoid or egm96.");
  return HeightDatum::kEgm96;
}

nav::Geodetic middleOf(GDALDataset& dataset, const Crs& crs) {
  std::array<double, 6> transform{};
  dataset.GetGeoTransform(transform.data());
  Vector2d middle;
  GDALApplyGeoTransform(transform.data(), dataset.GetRasterXSize() / 2.0, dataset.GetRasterYSize() / 2.0, &middle.x(),
                        &middle.y());
  return crs.toGeodetic(middle).value_or(nav::Geodetic());
}

std::optional<double> statedUnit(GDALDataset& dataset, const std::string& file) {
  const std::string unit = CPLString(dataset.GetRasterBand(1)->GetUnitType()).tolower();
  if (unit == "m" || unit.starts_with("met")) return 1;
  if (unit == "ft" || unit == "foot" || unit == "feet" || unit.starts_with("international f"))
    return parseHeightUnit("ft", file);
  if (unit.starts_with("us") || unit.ends_with("us")) return parseHeightUnit("us-ft", file);
  const OGRSpatialReference* reference = dataset.GetSpatialRef();
  if (reference != nullptr && reference->IsCompound() != 0) return reference->GetTargetLinearUnits("VERT_CS");
  if (unit.empty()) return std::nullopt;
  throw InputError("unknown-unit", file, phrase("its heights are in '{}', which is not a known unit", unit),
                   "Set --dtm-unit to m, ft or us-ft");
}

double unitOf(GDALDataset& dataset, const std::string& file, const Crs& crs, Findings& findings) {
  if (const auto stated = statedUnit(dataset, file)) return *stated;
  if (!crs.isGeographic() && crs.metresPerUnit(0).x() != 1) {
    throw InputError("no-unit", file, "its coordinates are not in metres, and it names no unit for its heights",
                     "Set --dtm-unit to m, ft or us-ft");
  }
  findings.assume("terrain-unit-assumed", file,
                  "it names no unit, so its heights are taken as metres. If they are feet, set --dtm-unit.");
  return 1;
}

Crs crsOf(GDALDataset& dataset, const std::string& file, KnownSystems& known) {
  const OGRSpatialReference* reference = dataset.GetSpatialRef();
  if (reference == nullptr || (reference->IsGeographic() == 0 && reference->IsProjected() == 0))
    throw InputError("no-crs", file, "it names no coordinate system",
                     "Set --dtm-crs, for example --dtm-crs EPSG:32613");
  const std::string definition = dataset.GetProjectionRef();
  return known.maps.try_emplace(definition, definition, file).first->second;
}

}  // namespace

RasterReference referenceOf(GDALDataset& dataset, const std::string& file, const Declared& declared,
                            KnownSystems& known, Findings& findings) {
  const Crs crs = declared.crs ? *declared.crs : crsOf(dataset, file, known);
  const HeightDatum datum = datumOf(dataset, file, declared, findings);
  const HeightConversion& heights =
      known.heights
          .try_emplace(datum.name, datum, declared.geoid, middleOf(dataset, crs), file, "--dtm-heights", findings)
          .first->second;
  return {crs, heights, declared.metres_per_unit ? *declared.metres_per_unit : unitOf(dataset, file, crs, findings)};
}

}  // namespace triptych::terrain
