#include "ui/window/dropped_files.h"

#include <set>

#include "app/files/text_file.h"
#include "app/files/yaml_map.h"
#include "app/import/pose_table.h"
#include "app/project/project.h"
#include "mosaic/image/map_image.h"
#include "nav/job/input_error.h"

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

}  // namespace

DroppedFiles recognise(const std::vector<fs::path>& paths, bool has_flight) {
  const fs::path& first = paths.front();
  const std::string ending = app::lowerCase(first.extension().string());
  std::error_code error;
  if (!fs::is_regular_file(first, error) || app::isProject(first) || first.filename() == "flight.yaml") {
    const bool is_one =
        paths.size() == 1 || (first.filename() == "flight.yaml" && paths.back().parent_path() == first.parent_path());
    return {is_one ? Kind::kFlight : Kind::kSeveralFlights, first};
  }
  if (has_flight && ending == ".csv" && app::isPoseTable(first)) return {Kind::kPoses, first};
  if (has_flight && ending == ".txt") return {Kind::kControl, first};
  const bool is_yaml = ending == ".yaml" || ending == ".yml";
  if (const auto kind = is_yaml      ? kindOfYaml(first, has_flight)
                        : has_flight ? kindOfRaster(first, ending)
                                     : std::nullopt)
    return {*kind, first};
  return {Kind::kFolderOfThem, first.parent_path()};
}

}  // namespace triptych::ui
