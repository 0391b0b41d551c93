#include "app/project/basemaps.h"

#include "app/files/json.h"
#include "app/project/project.h"
#include "app/project/project_files.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

fs::path mosaicOfProject(const fs::path& project) {
  const fs::path file = (fs::is_directory(project) ? project : project.parent_path()) / kMosaicFile;
  if (!fs::exists(file))
    throw InputError("no-mosaic", project.string(), "this project has no mosaic to serve as the map",
                     "Run it with the mosaic first");
  return file;
}

/// The sigma that a project states for its mosaic, if this is one.
std::optional<double> statedSigmaOf(const fs::path& path) {
  constexpr double kCe90OfSigma = 2.146;
  const fs::path file = isProject(path) ? mosaicOfProject(path) : path;
  const fs::path summary = file.parent_path() / kSummaryFile;
  if (file.filename() != kMosaicFile || !fs::exists(summary)) return std::nullopt;
  const Json json = readJson(summary);
  const Json::json_pointer key("/accuracy/mosaic_ce90_m");
  return json.contains(key) && json[key].is_number() ? std::optional(json[key].get<double>() / kCe90OfSigma)
                                                     : std::nullopt;
}

}  // namespace

std::shared_ptr<const mosaic::MapSet> openMap(std::vector<fs::path> paths) {
  for (fs::path& path : paths) {
    if (isProject(path)) path = mosaicOfProject(path);
  }
  return std::make_shared<mosaic::MapSet>(paths);
}

PlannedBasemap planBasemap(const std::vector<fs::path>& paths, std::optional<double> sigma_m) {
  constexpr double kUsualSigma = 2;  // m
  if (paths.empty()) return {nullptr, sigma_m.value_or(kUsualSigma)};
  PlannedBasemap basemap{openMap(paths)};
  basemap.sigma_m = basemap.map->pixelSize() / 2;
  for (const fs::path& path : paths)
    basemap.sigma_m = std::max(basemap.sigma_m, statedSigmaOf(path).value_or(kUsualSigma));
  basemap.sigma_m = sigma_m.value_or(basemap.sigma_m);
  return basemap;
}

}  // namespace triptych::app
