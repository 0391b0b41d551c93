#pragma once

#include "app/files/text_file.h"
#include "app/project/project_files.h"
#include "app/settings/settings.h"

namespace triptych::app {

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

  std::vector<Vehicle> vehicles;  ///< None, or two or more.
  int focus = 0;

  [[nodiscard]] bool isGroup() const { return !vehicles.empty(); }
  [[nodiscard]] int vehicleCount() const { return isGroup() ? static_cast<int>(vehicles.size()) : 1; }
  [[nodiscard]] std::vector<std::string> vehicleNames() const;
  [[nodiscard]] std::vector<fs::path> inputs() const;
  /// The flights, and all that any vehicle's settings name.
  [[nodiscard]] std::vector<fs::path> namedFiles() const;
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

/// The project file's text. Paths are relative to the folder, so a project moves with its data. Throws `InputError` for
/// a path or a name that is not UTF-8.
std::string toProjectText(const Project& project);

/// Replaces the project's file all at once. Throws `Error`.
void saveProject(const Project& project);
/// The settings that bear on the results, as one line of JSON. It is the same wherever the project has been moved, as
/// it gives files by their names alone. Their content is known by `InputFile`s.
std::string describeSettings(const Project& project);

/// The way from a folder, which need not exist yet, to a path.
fs::path relativeTo(const fs::path& folder, const fs::path& path);
/// The reverse.
fs::path resolvedFrom(const fs::path& folder, const fs::path& relative);

}  // namespace triptych::app
