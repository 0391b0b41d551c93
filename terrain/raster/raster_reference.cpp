#include "terrain/raster/raster_reference.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include "nav/job/input_error.h"

namespace triptych::terrain {
namespace {

/// The name of the height datum that a file or its format states: one of ours, another, or none.
std::string statedDatum(GDALDataset& dataset) {
  const OGRSpatialReference* reference = dataset.GetSpatialRef();
  if (std::string stated = reference != nullptr ? statedHeights(*reference) : ""; !stated.empty()) return stated;
  const std::string driver = dataset.GetDriverName();
  return driver == "SRTMHGT" || driver == "DTED" ? nameOf(HeightDatum::kEgm96) : "";
}

HeightDatum datumOf(GDALDataset& dataset, const std::string& file, const Declared& declared, Findings& findings) {
  const std::string stated = statedDatum(dataset);
  if (declared.datum) {
    if (!stated.empty() && stated != nameOf(*declared.datum)) {
      findings.warn("datum-overridden", file,
                    phrase("it gives its heights as {}, but they are taken as {}, as declared.", stated,
                           nameOf(*declared.datum)));
    }
    return *declared.datum;
  }
  if (stated.empty()) {
    findings.warn("terrain-datum-assumed", file,
                  "it names no height datum, so its heights are taken as above the EGM96 geoid. Set --dtm-heights to "
                  "ellipsoid or egm96.");
    return HeightDatum::kEgm96;
  }
  if (stated == nameOf(HeightDatum::kEllipsoid)) return HeightDatum::kEllipsoid;
  if (stated == nameOf(HeightDatum::kEgm96)) return HeightDatum::kEgm96;
  throw InputError("datum-not-supported", file,
                   phrase("its heights are in {}, for which there is no geoid grid", stated),
                   "Set --dtm-heights egm96 to use that geoid in its place, which is usually within a metre or two");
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
  return known.try_emplace(definition, definition, file).first->second;
}

}  // namespace

RasterReference referenceOf(GDALDataset& dataset, const std::string& file, const Declared& declared,
                            KnownSystems& known, Findings& findings) {
  const Crs crs = declared.crs ? *declared.crs : crsOf(dataset, file, known);
  const HeightDatum datum = datumOf(dataset, file, declared, findings);
  return {crs, datum, declared.metres_per_unit ? *declared.metres_per_unit : unitOf(dataset, file, crs, findings)};
}

}  // namespace triptych::terrain
