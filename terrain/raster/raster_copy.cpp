#include "terrain/raster/raster_copy.h"

#include <gdal_priv.h>

#include "terrain/raster/geotiff.h"

namespace triptych::terrain {
namespace {

constexpr int kSteps = 100;

struct Relay {
  Progress& progress;
  int reported = 0;
};

int report(double fraction, const char* /*message*/, void* data) {
  auto& relay = *static_cast<Relay*>(data);
  try {
    for (; relay.reported < fraction * kSteps; ++relay.reported) relay.progress.advance();
  } catch (const Cancelled&) {
    return FALSE;
  }
  return relay.progress.cancelled() ? FALSE : TRUE;
}

}  // namespace

Dataset copyRaster(GDALDataset& source, const std::filesystem::path& file, const char* driver,
                   const std::vector<std::string>& options, const std::string& stage, Progress& progress) {
  CPLStringList list;
  for (const std::string& option : options) list.AddString(option.c_str());
  progress.begin(stage, kSteps);
  Relay relay{progress};
  CPLErrorReset();
  Dataset result(GetGDALDriverManager()->GetDriverByName(driver)->CreateCopy(file.c_str(), &source, FALSE, list.List(),
                                                                             report, &relay));
  progress.throwIfCancelled();
  if (!result || CPLGetLastErrorType() >= CE_Failure) throw writeError(file);
  return result;
}

void addOverviews(GDALDataset& dataset, std::vector<int> factors, const std::string& stage, Progress& progress) {
  if (factors.empty()) return;
  progress.begin(stage, kSteps);
  Relay relay{progress};
  const CPLErr status = GDALBuildOverviews(&dataset, "AVERAGE", static_cast<int>(factors.size()), factors.data(), 0,
                                           nullptr, report, &relay);
  progress.throwIfCancelled();
  if (status != CE_None) throw writeError(dataset.GetDescription());
}

}  // namespace triptych::terrain
