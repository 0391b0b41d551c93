#pragma once

#include <functional>
#include <memory>

#include "app/files/folder_lock.h"
#include "app/project/project.h"

namespace triptych::app {

/// The first window's. Another at the same time has project-2.autosave, and so on.
constexpr const char* kAutosaveFile = "project.autosave";

/// One window's unsaved edits, in the form of a project file. It holds a lock on its file, so no other window writes,
/// removes or recovers that while this one lives.
class Autosave {
 public:
  /// Takes over a file that a window left when it died, if `is_wanted` accepts it. Throws `InputError` if that is
  /// damaged.
  std::optional<Project> recover(const fs::path& folder, const std::function<bool(const fs::path& file)>& is_wanted);
  /// Throws `Error`.
  void write(const Project& project);
  /// Removes its own file, if it has one.
  void discard();

  /// Those of any window, living or dead.
  static std::vector<fs::path> filesIn(const fs::path& folder);

 private:
  fs::path file_;
  std::unique_ptr<FolderLock> lock_;
};

}  // namespace triptych::app
