#pragma once

#include <map>

#include "app/output/folder_record.h"
#include "app/project/project.h"
#include "nav/job/input_error.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// The files that a project's results rest on, each with a digest of all its content as it was read.
class ProjectInputs {
 public:
  /// Notes each file that `work` reads, for the flight in the project's focus. Throws `Cancelled` too.
  void gather(const Project& project, const Progress& progress, const std::function<void()>& work);

  /// As a folder's record has them: the same wherever the files have been moved.
  [[nodiscard]] std::vector<InputFile> contents() const;
  /// Those, and all else that is the user's: what the project names, and a flight's truth.
  [[nodiscard]] std::vector<fs::path> guardedFiles(const Project& project) const;
  /// Whether each file is still as it was read.
  [[nodiscard]] bool areUnchanged(const Progress& progress) const;

  /// Why they are not all known, if they are not.
  std::optional<Finding> fault;

 private:
  struct Entry {
    std::string name;
    std::string digest;
    bool is_of_flight = false;
    bool is_whole_flight = false;  ///< Such as a video. Its name is then no part of what it is.
  };
  std::map<std::pair<int, fs::path>, Entry> files_;  ///< By vehicle and path.
};

/// Reads the flights and opens their maps, as a run would, and writes nothing. Throws `Cancelled`.
ProjectInputs findInputs(const Project& project, const Progress& progress = {});

/// A warning, if the inputs are no longer those of the project's results. Of results in format 1 it cannot tell.
Findings changesSinceRun(const Project& project, const ProjectInputs& now);

}  // namespace triptych::app
