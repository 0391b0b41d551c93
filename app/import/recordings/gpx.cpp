#include "app/import/recordings/gpx.h"

#include <utility>

#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include "app/formats/clocks.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::app {
namespace {

std::optional<double> numberOf(const OGRFeature& point, const char* name) {
  const int field = point.GetFieldIndex(name);
  return field >= 0 && point.IsFieldSetAndNotNull(field) ? std::optional(point.GetFieldAsDouble(field)) : std::nullopt;
}

}  // namespace

Streams readGpx(const std::filesystem::path& file) {
  terrain::startGdal();
  CPLErrorReset();
  const std::array<const char*, 2> drivers{"GPX"};
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(std::filesystem::canonical(file).c_str(), GDAL_OF_VECTOR, drivers.data()));
  OGRLayer* layer = dataset ? dataset->GetLayerByName("track_points") : nullptr;
  if (layer == nullptr) throw InputError("invalid-gpx", file.string(), "it is not valid GPX", "Export it again");
  ReadWatch::note(file);
  Streams streams{.utc_at_zero = 0};
  Losses untimed;
  bool has_heights = false;
  for (std::size_t number = 1; const auto& point : *layer) {
    const OGRGeometry* place = point->GetGeometryRef();
    const auto t = parseDateTime(point->GetFieldAsString("time"));
    const auto height = numberOf(*point, "ele");
    const auto geoid = numberOf(*point, "geoidheight");
    if (height && !std::exchange(has_heights, true)) streams.heights = geoid ? Heights::kEllipsoid : Heights::kSeaLevel;
    if (place == nullptr || !t) {
      untimed.add(number++);
      continue;
    }
    const double sigma = kDefaultFixSigma * std::max(numberOf(*point, "hdop").value_or(1), 1.0);
    streams.fixes.push_back(
        {*t,
         {place->toPoint()->getY(), place->toPoint()->getX(),
          height.value_or(NAN) + (streams.heights == Heights::kEllipsoid ? geoid.value_or(NAN) : 0)},
         sigma,
         2 * sigma});
    ++number;
  }
  if (streams.fixes.empty())
    throw InputError("no-fixes", file.string(), "it has no track whose points have times",
                     "Export the recorded track, and not a route");
  if (CPLGetLastErrorType() >= CE_Failure)
    streams.findings.warn("cut-short", file.string(), "it is damaged or cut short. All before that is read.");
  untimed.report(streams.findings, file, "for want of a time", "point");
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
