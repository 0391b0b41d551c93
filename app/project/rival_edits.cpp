#include "app/project/rival_edits.h"

#include <fmt/core.h>

#include "app/files/staged_files.h"
#include "app/project/vehicles.h"
#include "app/settings/setting_table.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::optional<std::string> bytesIfAny(const fs::path& file) {
  try {
    return readBytes(file);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Returns the copy's name.
std::string keepCopyOf(const fs::path& file) {
  const std::string bytes = readBytes(file);
  for (int number = 2;; ++number) {
    const fs::path copy = file.parent_path() / fmt::format("project-{}.triptych", number);
    if (fs::exists(copy) && bytesIfAny(copy) != bytes) continue;
    replaceFile(copy, bytes);
    return copy.filename();
  }
}

/// The analyst's manual edits, which would be slow to redo.
std::set<std::string> handEditsOf(const Project& project) {
  std::set<std::string> edits;
  for (int vehicle = 0; vehicle < project.vehicleCount(); ++vehicle) {
    const Settings own = project.focusedOn(vehicle).settings;
    for (const SettingRow& row : settingRows()) {
      for (const std::string& item : row.is_edit ? row.itemsIn(own) : std::vector<std::string>())
        edits.insert(row.key + " " + item);
    }
  }
  return edits;
}

}  // namespace

WatchedFile::WatchedFile(fs::path file) : file_(std::move(file)), bytes_(bytesIfAny(file_)) {}

bool WatchedFile::hasChanged() const {
  const std::optional<std::string> now = bytesIfAny(file_);
  return now && now != bytes_;
}

std::optional<std::string> keepIfChanged(const WatchedFile& project_file) {
  if (!project_file.hasChanged()) return std::nullopt;
  refuseNewerProject(project_file.path().parent_path());
  return "The project had been saved again meanwhile. That version is kept as " + keepCopyOf(project_file.path()) + ".";
}

std::optional<std::string> keepIfEdited(const Project& successor) {
  const fs::path file = successor.folder / kProjectFile;
  if (!fs::is_regular_file(fs::symlink_status(file))) return std::nullopt;
  refuseNewerProject(successor.folder);
  try {
    if (std::ranges::includes(handEditsOf(successor), handEditsOf(loadProject(file)))) return std::nullopt;
  } catch (const InputError& error) {
    return "The folder's project cannot be read, as " + error.problem() + ". It is kept as " + keepCopyOf(file) + ".";
  }
  return "The folder's project has edits that this run lacks. It is kept as " + keepCopyOf(file) + ".";
}

}  // namespace triptych::app
