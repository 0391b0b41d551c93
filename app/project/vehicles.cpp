#include "app/project/vehicles.h"

#include <tuple>

#include "app/settings/setting_table.h"
#include "app/settings/vehicle_names.h"
#include "nav/job/findings.h"
#include "nav/job/input_error.h"

namespace triptych::app {

std::vector<std::string> Project::vehicleNames() const {
  std::vector<std::string> names;
  std::ranges::transform(vehicles, std::back_inserter(names), &Vehicle::name);
  return names;
}

std::vector<fs::path> Project::inputs() const {
  std::vector<fs::path> all(vehicleCount());
  std::ranges::transform(vehicles, all.begin(), &Vehicle::input);
  all[focus] = input;
  return all;
}

std::vector<fs::path> Project::namedFiles() const {
  std::vector<fs::path> files = inputs();
  for (int i = 0; i < vehicleCount(); ++i)
    std::ranges::move(filesNamedBy(focusedOn(i).settings), std::back_inserter(files));
  return files;
}

Project Project::focusedOn(int vehicle) const {
  Project moved = *this;
  if (vehicle == focus) return moved;
  for (const int index : {focus, vehicle}) {
    std::swap(moved.input, moved.vehicles.at(index).input);
    swapOwnSettings(moved.settings, moved.vehicles[index].own);
  }
  moved.focus = vehicle;
  return moved;
}

bool Project::operator==(const Project& other) const {
  if (vehicles.size() != other.vehicles.size()) return false;
  const Project like = other.focusedOn(focus);
  return std::tie(folder, input, settings, vehicles) == std::tie(like.folder, like.input, like.settings, like.vehicles);
}

Project focusedOn(const Project& project, const std::string& vehicle) {
  return vehicle.empty() ? project : project.focusedOn(vehicleNamed(vehicle, project.vehicleNames(), "--vehicle"));
}

void adjustSettings(Project& project, const std::string& vehicle, const std::function<void(Settings&)>& adjust) {
  project = focusedOn(project, vehicle);
  if (!project.isGroup() || !vehicle.empty()) return adjust(project.settings);

  Settings given;
  adjust(given);
  const auto names_frames = [&](const SettingRow& row) {
    return row.is_edit && row.scope == SettingRow::Scope::kVehicle && row.differs(given, {});
  };
  if (std::ranges::any_of(settingRows(), names_frames))
    throw InputError("vehicle-not-named", "--vehicle", "frames are named, but not whose they are",
                     phrase("Give one of {}. In a triplet, write each frame with its vehicle, such as {}:4",
                            listOf(project.vehicleNames()), project.vehicles[0].name));
  for (int i = project.vehicleCount() - 1; i >= 0; --i) {
    project = project.focusedOn(i);
    adjust(project.settings);
  }
}

std::optional<Project> projectOfVehicleFolder(const fs::path& path) {
  std::error_code error;
  const fs::path folder = fs::canonical(path, error);
  if (error || isProject(folder) || fs::exists(folder / "flight.yaml", error) ||
      !fs::exists(folder / "summary.json", error) || !isProject(folder.parent_path()))
    return std::nullopt;
  const Project project = loadProject(folder.parent_path());
  if (std::ranges::count(project.vehicleNames(), folder.filename().string()) == 0) return std::nullopt;
  return focusedOn(project, folder.filename());
}

}  // namespace triptych::app
