#pragma once

#include "app/project/project.h"

/// A project may be open in two windows, or in a window and a command. These keep one from losing the other's saved
/// edits.
namespace triptych::app {

/// Detects whether a small file's content has changed since this object was made.
class WatchedFile {
 public:
  explicit WatchedFile(fs::path file = {});

  [[nodiscard]] const fs::path& path() const { return file_; }
  /// A deleted file does not count as changed.
  [[nodiscard]] bool hasChanged() const;

 private:
  fs::path file_;
  std::optional<std::string> bytes_;
};

/// Call before replacing the project file. If it has changed, this keeps a copy and returns a message that names it.
std::optional<std::string> keepIfChanged(const WatchedFile& project_file);
/// Likewise before a new project replaces the folder's, if that has an analyst's edits which `successor` lacks.
std::optional<std::string> keepIfEdited(const Project& successor);

}  // namespace triptych::app
