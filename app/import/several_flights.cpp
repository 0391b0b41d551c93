#include "app/import/several_flights.h"

#include "app/files/yaml_map.h"
#include "app/import/flight_folder.h"
#include "app/import/import.h"
#include "app/import/photos/photo_folder.h"
#include "app/import/recordings/recordings.h"
#include "app/output/output_folder.h"
#include "app/settings/vehicle_names.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::vector<fs::path> flightsWithin(const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(folder, error)) return {};
  std::vector<fs::path> flights;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (fs::exists(entry.path() / "flight.yaml", error)) flights.push_back(entry.path());
  }
  if (flights.size() < 2 || isFlightFolder(folder)) return {};
  std::ranges::sort(flights);
  return flights;
}

/// The name that `importFlight` will give the flight.
std::string flightNameOf(const fs::path& input) {
  const fs::path folder = folderOf(input);
  std::error_code error;
  if (fs::exists(folder / "flight.yaml", error)) {
    const YamlMap yaml = YamlMap::load(folder / "flight.yaml");
    if (yaml.has("name") && !yaml.text("name").empty()) return yaml.text("name");
  }
  return fs::is_directory(folder, error) ? fs::canonical(folder, error).filename() : folder.stem();
}

}  // namespace

std::vector<fs::path> flightsAmong(const std::vector<fs::path>& paths) {
  if (const auto folder = folderOfSplitVideo(paths)) return {*folder};
  std::vector<fs::path> flights;
  for (const fs::path& path : paths) {
    const std::vector<fs::path> within = flightsWithin(path);
    flights.insert(flights.end(), within.begin(), within.end());
    if (within.empty()) flights.push_back(path);
  }
  return flights;
}

std::optional<Project> projectNamedBy(const fs::path& path, const fs::path& out) {
  if (fs::is_directory(path)) settleIfIdle(path);
  if (!isProject(path)) return std::nullopt;
  if (!out.empty() && fs::is_directory(path) && holdsRecording(path)) return std::nullopt;
  Project project = loadProject(path);
  if (!out.empty()) project.folder = out;
  return project;
}

Project newProject(const fs::path& folder, const std::vector<fs::path>& inputs) {
  Project project{folder, inputs.at(0)};
  if (inputs.size() == 1) return project;
  for (const fs::path& input : inputs) {
    if (std::error_code error;
        isProject(input) && !isFlightFolder(input) && !(fs::is_directory(input, error) && isPhotoFolder(input)))
      throw InputError("project-among-flights", input.string(), "this is a project, among several flights",
                       "Give its flight's folder instead");
    project.vehicles.push_back(
        {vehicleNameFor(flightNameOf(input), project.vehicleNames()), project.vehicles.empty() ? fs::path() : input});
  }
  return project;
}

}  // namespace triptych::app
