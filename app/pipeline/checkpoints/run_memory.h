#pragma once

#include <list>

#include "app/flight/flight.h"
#include "app/output/folder_record.h"
#include "app/project/project.h"
#include "app/solution/solution.h"

namespace triptych::app {

/// An in-memory cache of the last few runs' navigation, so that an edit of the mosaic alone, or an undo, need not solve
/// the flight again. For one run at a time.
class RunMemory {
 public:
  struct Navigation {
    Solution solution;
    Findings findings;  ///< All findings up to the end of the navigation.
    std::string aids;
  };

  /// A key made of everything that a project's navigation depends on: its settings, and each input file's digest.
  static std::string keyOf(Project project, const std::vector<InputFile>& inputs);

  /// One for each vehicle, or none.
  [[nodiscard]] std::vector<Navigation> recall(const std::string& key) const;
  void keep(const std::string& key, std::vector<Navigation> navigations);

 private:
  std::list<std::pair<std::string, std::vector<Navigation>>> kept_;  ///< The newest first.
};

}  // namespace triptych::app
