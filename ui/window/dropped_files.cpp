#include "ui/window/dropped_files.h"

#include <set>

#include "app/files/text_file.h"
#include "app/files/yaml_map.h"
#include "app/import/calibration/calibration_file.h"
#include "app/import/photos/pose_table.h"
#include "app/import/recordings/log_files.h"
#include "app/project/project.h"
#include "mosaic/image/map_image.h"
#include "nav/job/input_error.h"
#include "terrain/vector/vector_layer.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;
using Kind = DroppedFiles::Kind;

std::optional<Kind> kindOfYaml(const fs::path& file, bool has_flight) {
  try {
    if (app::YamlMap::load(file).has("trajectory")) return Kind::kScenario;
  } catch (const InputError&) {
    if (!has_flight) return Kind::kScenario;  // Its editor shows the fault.
  }
  return has_flight ? std::optional(Kind::kCalibration) : std::nullopt;
}

std::optional<Kind> kindOfRaster(const fs::path& file, const std::string& ending) {
  static const std::set<std::string> terrain_only{".hgt", ".dt0", ".dt1", ".dt2", ".asc", ".dem", ".zip"};
  if (terrain_only.contains(ending)) return Kind::kTerrain;
  try {
    return mosaic::MapImage(file).isMeasured() ? Kind::kTerrain : Kind::kBasemap;
  } catch (const InputError&) {
    return std::nullopt;  // A photo, or no raster at all.
  }
}

bool isLog(const fs::path& file) {
  const auto kind = app::kindOfFile(file);
  return kind >= app::FileKind::kUlog && kind < app::FileKind::kTable;
}

std::optional<DroppedFiles> recogniseRecordings(std::vector<fs::path> paths, bool takes_log) {
  const auto isTable = [](const fs::path& file) { return app::kindOfFile(file) == app::FileKind::kTable; };
  if (std::ranges::any_of(paths, isTable) &&
      std::ranges::all_of(paths, [&](const fs::path& file) { return isTable(file) || isLog(file); }))
    return DroppedFiles{Kind::kTables, paths[0]};
  if (paths.size() == 1 && takes_log && isLog(paths[0])) return DroppedFiles{Kind::kLog, paths[0]};
  std::stable_partition(paths.begin(), paths.end(), std::not_fn(isLog));
  if (paths.size() == 2 && !isLog(paths[0]) && isLog(paths[1]))
    return DroppedFiles{Kind::kFlightWithLog, paths[0], paths[1]};
  if (!std::ranges::all_of(paths, [](const fs::path& file) { return app::kindOfFile(file).has_value(); }))
    return std::nullopt;
  return DroppedFiles{paths.size() == 1 ? Kind::kFlight : Kind::kSeveralFlights, paths[0]};
}

}  // namespace

DroppedFiles recognise(const std::vector<fs::path>& paths, bool has_flight, bool takes_log) {
  const fs::path& first = paths.front();
  const std::string ending = app::lowerCase(first.extension().string());
  if (has_flight && (ending == ".mbtiles" || (terrain::isVectorFile(first) && !(takes_log && isLog(first)))))
    return {Kind::kOwnLayers, first};
  if (has_flight && (ending == ".csv" || ending == ".txt") && app::isPoseTable(first) && paths.size() == 1)
    return {Kind::kPoses, first};
  if (has_flight && app::mayBeCalibration(first) && ending != ".yaml" && ending != ".yml")
    return {Kind::kCalibration, first};
  if (has_flight && ending == ".txt" && !isLog(first)) return {Kind::kControl, first};
  const bool is_flight_folder =
      fs::exists(first.parent_path() / "flight.yaml") &&
      std::ranges::all_of(paths, [&](const fs::path& path) { return path.parent_path() == first.parent_path(); });
  if (const auto recordings = is_flight_folder ? std::nullopt : recogniseRecordings(paths, takes_log))
    return *recordings;
  std::error_code error;
  if (!fs::is_regular_file(first, error) || app::isProject(first) || first.filename() == "flight.yaml") {
    const bool is_one =
        paths.size() == 1 || (first.filename() == "flight.yaml" && paths.back().parent_path() == first.parent_path());
    return {is_one ? Kind::kFlight : Kind::kSeveralFlights, first};
  }
  const bool is_yaml = ending == ".yaml" || ending == ".yml";
  if (const auto kind = is_yaml      ? kindOfYaml(first, has_flight)
                        : has_flight ? kindOfRaster(first, ending)
                                     : std::nullopt)
    return {*kind, first};
  return {Kind::kFolderOfThem, first.parent_path()};
}

}  // namespace triptych::ui
