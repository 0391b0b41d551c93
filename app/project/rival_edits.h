#pragma once

#include "app/project/project.h"

/// A project may be open in two windows, or in a window and a command. Neither may cost the other its saved edits.
namespace triptych::app {

/// Tells whether a small file has been written since.
class WatchedFile {
 public:
  explicit WatchedFile(fs::path file = {});

  [[nodiscard]] const fs::path& path() const { return file_; }
  /// One that is gone has not.
  [[nodiscard]] bool hasChanged() const;

 private:
  fs::path file_;
  std::optional<std::string> bytes_;
};

/// For before the project's file is replaced. If it has changed, a copy is kept, and the sentence says where.
std::optional<std::string> keepIfChanged(const WatchedFile& project_file);
/// The same for a new project, if its folder holds one with an analyst's edits that it lacks.
std::optional<std::string> keepIfEdited(const Project& successor);

}  // namespace triptych::app
