#pragma once

#include "app/files/text_file.h"
#include "app/project/project_files.h"
#include "app/settings/settings.h"

namespace triptych::app {

/// One of a project's several flights.
struct Vehicle {
  std::string name;
  fs::path input;
  Settings own;  ///< Only the per-vehicle settings; see `swapOwnSettings`.

  bool operator==(const Vehicle&) const = default;
};

/// A flight or several, how to process them, and the folder of their results.
///
/// Of several flights, one is in focus: `input` and `settings` are that vehicle's, and its entry in `vehicles` holds
/// only its name. Code written for a single flight thus works on that vehicle. The focus is neither saved nor compared.
struct Project {
  fs::path folder;
  fs::path input;
  Settings settings;

  std::vector<Vehicle> vehicles;  ///< None, or two or more.
  int focus = 0;

  [[nodiscard]] bool isGroup() const { return !vehicles.empty(); }
  [[nodiscard]] int vehicleCount() const { return isGroup() ? static_cast<int>(vehicles.size()) : 1; }
  [[nodiscard]] std::vector<std::string> vehicleNames() const;
  [[nodiscard]] std::vector<fs::path> inputs() const;
  /// The flights, and every file that any vehicle's settings name.
  [[nodiscard]] std::vector<fs::path> namedFiles() const;
  [[nodiscard]] Project focusedOn(int vehicle) const;
  /// The results folder of the flight in focus.
  [[nodiscard]] fs::path resultsFolder() const { return isGroup() ? folder / vehicles[focus].name : folder; }

  bool operator==(const Project& other) const;
};

/// Whether a path is a project file, or a folder that holds one.
bool isProject(const fs::path& path);
/// From the file or its folder. Throws `InputError`.
Project loadProject(const fs::path& path);
/// Throws `InputError` if a later version of Triptych wrote the folder's project. Call it before writing there.
void refuseNewerProject(const fs::path& folder);

/// The project file's text. Paths are relative to the folder, so a project moves with its data. Throws `InputError` for
/// a path or a name that is not UTF-8.
std::string toProjectText(const Project& project);

/// Replaces the project's file atomically. Throws `Error`.
void saveProject(const Project& project);
/// The settings that affect the results, as one line of JSON. Files appear by name alone, so moving the project does
/// not change it. Their content is tracked separately, as `InputFile`s.
std::string describeSettings(const Project& project);

/// The path relative to `folder`, which need not exist yet.
fs::path relativeTo(const fs::path& folder, const fs::path& path);
/// The inverse of `relativeTo`.
fs::path resolvedFrom(const fs::path& folder, const fs::path& relative);

}  // namespace triptych::app
