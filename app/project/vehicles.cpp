#include "app/project/vehicles.h"

#include <tuple>

#include "nav/job/findings.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

auto ownSettingsOf(Settings& settings) {
  return std::tuple_cat(
      frameEditsOf(settings),
      std::tie(settings.aid, settings.deny_gnss, settings.scan_method, settings.camera, settings.focal_px,
               settings.poses, settings.poses_crs, settings.position_sigma_m, settings.gcp, settings.check_points,
               settings.log, settings.log_offset_s, settings.topics));
}

}  // namespace

void swapOwnSettings(Settings& first, Settings& second) {
  auto own = ownSettingsOf(first);
  auto other = ownSettingsOf(second);
  own.swap(other);
}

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
  return std::tie(folder, input, settings, backdrop, vehicles) ==
         std::tie(like.folder, like.input, like.settings, like.backdrop, like.vehicles);
}

Project focusedOn(const Project& project, const std::string& vehicle) {
  return vehicle.empty() ? project : project.focusedOn(vehicleNamed(vehicle, project.vehicleNames(), "--vehicle"));
}

void adjustSettings(Project& project, const std::string& vehicle, const std::function<void(Settings&)>& adjust) {
  project = focusedOn(project, vehicle);
  if (!project.isGroup() || !vehicle.empty()) return adjust(project.settings);

  Settings given;
  adjust(given);
  if (Settings none; frameEditsOf(given) != frameEditsOf(none))
    throw InputError("--vehicle", "frames are named, but not whose they are",
                     "Give one of " + listOf(project.vehicleNames()) +
                         ". In a triplet, write each frame with its vehicle, such as " + project.vehicles[0].name +
                         ":4");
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
