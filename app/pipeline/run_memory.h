#pragma once

#include <list>

#include "app/flight/flight.h"
#include "app/project/frame_repository.h"
#include "app/project/project.h"

namespace triptych::app {

/// The last few runs' navigation, so that an edit of the mosaic alone, or an undo, need not solve the flight again. For
/// one run at a time.
class RunMemory {
 public:
  struct Navigation {
    Solution solution;
    Findings findings;  ///< All, up to the end of that stage.
  };

  /// Sums up all that a project's navigation depends on: its settings, and the size and time of each input file.
  static std::string keyOf(const Project& project, const Flight& flight);

  /// Nothing unless the repository still holds the solution's matches.
  [[nodiscard]] std::optional<Navigation> recall(const std::string& key, FrameRepository& repository) const;
  void keep(const std::string& key, Navigation navigation);

 private:
  std::list<std::pair<std::string, Navigation>> kept_;  ///< The newest first.
};

}  // namespace triptych::app
