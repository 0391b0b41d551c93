#pragma once

#include <fstream>
#include <optional>
#include <sstream>

#include "app/log/log.h"

namespace triptych::app {

/// A run's log. It is held in memory until the run has its folder, so a run that is refused leaves nothing there.
class ProjectLog {
 public:
  ProjectLog();

  /// Replaces the folder's log, and writes each line there from now on.
  void moveInto(const std::filesystem::path& folder);
  static bool looksLikeOne(const std::filesystem::path& file);

 private:
  std::ostringstream held_;
  std::ofstream file_;
  std::optional<LogOutlet> outlet_;
};

}  // namespace triptych::app
