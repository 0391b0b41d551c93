#pragma once

#include <map>

#include "app/output/folder_record.h"
#include "app/project/project.h"
#include "nav/job/input_error.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// The input files of a project's results, each with a digest of its content when it was read.
class ProjectInputs {
 public:
  /// Notes each file that `work` reads, for the flight in the project's focus. Throws `Cancelled` too.
  void gather(const Project& project, const Progress& progress, const std::function<void()>& work);

  /// The inputs as a `FolderRecord` stores them, independent of where the files lie.
  [[nodiscard]] std::vector<InputFile> contents() const;
  /// The files that must never be overwritten: the inputs, whatever the project names, and each flight's ground truth.
  [[nodiscard]] std::vector<fs::path> guardedFiles(const Project& project) const;
  /// Whether each file is still as it was read.
  [[nodiscard]] bool areUnchanged(const Progress& progress) const;

  /// The error that prevented finding all the inputs, if any.
  std::optional<Finding> fault;

 private:
  struct Entry {
    std::string name;
    std::string digest;
    bool is_of_flight = false;
    bool is_whole_flight = false;  ///< A flight that is one file, such as a video, keeps its identity if renamed.
  };
  std::map<std::pair<int, fs::path>, Entry> files_;  ///< By vehicle and path.
};

/// Reads the flights and opens their maps, as a run would, and writes nothing. Throws `Cancelled`.
ProjectInputs findInputs(const Project& project, const Progress& progress = {});

/// A warning if the inputs have changed since the project's results were made. Format 1 has no record to compare with.
Findings changesSinceRun(const Project& project, const ProjectInputs& now);

}  // namespace triptych::app
