#pragma once

#include <functional>
#include <memory>

#include "app/files/folder_lock.h"
#include "app/project/project.h"

namespace triptych::app {

/// The first window's autosave. Further windows use project-2.autosave, and so on.
constexpr const char* kAutosaveFile = "project.autosave";

/// One window's unsaved edits, in the form of a project file. It holds a lock on its file, so no other window writes,
/// removes or recovers that while this one lives.
class Autosave {
 public:
  /// Takes over an autosave left by a window that crashed, if `is_wanted` accepts it. Throws `InputError` if it is
  /// damaged.
  std::optional<Project> recover(const fs::path& folder, const std::function<bool(const fs::path& file)>& is_wanted);
  /// Throws `Error`.
  void write(const Project& project);
  /// Removes its own file, if it has one.
  void discard();

  /// The autosaves of all windows, open or crashed, newest first.
  static std::vector<fs::path> filesIn(const fs::path& folder);

 private:
  fs::path file_;
  std::unique_ptr<FolderLock> lock_;
};

}  // namespace triptych::app
