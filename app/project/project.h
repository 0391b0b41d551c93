#pragma once

#include "app/files/text_file.h"
#include "app/project/settings.h"

namespace triptych::app {

constexpr const char* kProjectFile = "project.triptych";
/// Edits that have not been saved, in the same form.
constexpr const char* kAutosaveFile = "project.autosave";

/// One of a project's several flights.
struct Vehicle {
  std::string name;
  fs::path input;
  Settings own;  ///< Only those that `swapOwnSettings` moves.

  bool operator==(const Vehicle&) const = default;
};

/// A flight or several, how to process them, and the folder of their results.
///
/// Of several, one is in focus: `input` and `settings` are its own, and its entry in `vehicles` holds only its name. So
/// whatever works on a project of one flight works on that vehicle. The focus is not stored, and makes no project
/// differ.
struct Project {
  fs::path folder;
  fs::path input;
  Settings settings;
  fs::path backdrop;              ///< An image that the window shows under the map. No estimate reads it.
  std::vector<Vehicle> vehicles;  ///< None, or two or more.
  int focus = 0;

  [[nodiscard]] bool isGroup() const { return !vehicles.empty(); }
  [[nodiscard]] int vehicleCount() const { return isGroup() ? static_cast<int>(vehicles.size()) : 1; }
  [[nodiscard]] std::vector<std::string> vehicleNames() const;
  [[nodiscard]] std::vector<fs::path> inputs() const;
  [[nodiscard]] Project focusedOn(int vehicle) const;
  /// That of the flight in focus.
  [[nodiscard]] fs::path resultsFolder() const { return isGroup() ? folder / vehicles[focus].name : folder; }

  bool operator==(const Project& other) const;
};

/// Whether a path is a project file, or a folder that holds one.
bool isProject(const fs::path& path);
/// From the file or its folder. Throws `InputError`.
Project loadProject(const fs::path& path);
/// For before anything is written to a folder. Throws `InputError` if a later Triptych wrote its project.
void refuseNewerProject(const fs::path& folder);
/// The project that `path` names, with its results moved to `out` if that is given; nothing if `path` is a flight.
/// A folder may hold both. With `out`, it is then the flight that is meant.
std::optional<Project> projectNamedBy(const fs::path& path, const fs::path& out);
/// The project file's text. Paths are relative to the folder, so a project moves with its data.
std::string toProjectText(const Project& project);

/// Replaces the project's file, or another beside it, all at once. Throws `InputError` or `std::runtime_error`.
void saveProject(const Project& project, const std::string& name = kProjectFile);
/// The settings that bear on the results, as one line of JSON. It is the same wherever the project has been moved.
std::string describeSettings(const Project& project);

/// The way from a folder, which need not exist yet, to a path.
fs::path relativeTo(const fs::path& folder, const fs::path& path);
/// The reverse.
fs::path resolvedFrom(const fs::path& folder, const fs::path& relative);

}  // namespace triptych::app
