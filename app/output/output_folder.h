#pragma once

#include "app/files/folder_lock.h"
#include "app/output/claim.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// The subfolder of a job's folder that holds the checkpoints of an unfinished job.
constexpr const char* kCheckpointsFolder = ".triptych-pieces";
/// The subfolder that holds its results until all are complete.
constexpr const char* kStagingFolder = ".triptych-staging";

/// Throws `InputError` if the checkpoints' folder holds a symbolic link.
mosaic::CheckpointStore checkpointsOf(const fs::path& job_folder);

/// Recovers from an interrupted swap of results, unless a job has locked the folder or it cannot be written.
void settleIfIdle(const fs::path& folder);

/// The warning for what `OutputFolder::publish` removed.
Finding removalOf(const std::vector<std::string>& names);

/// An output folder, locked by one job at a time. Files are written to a hidden staging folder and moved in together at
/// the end, so a job that fails, is cancelled or is killed leaves the earlier results intact.
class OutputFolder {
 public:
  /// Makes the folder if need be. Throws `InputError` if the claim fails, the folder cannot be written, or another job
  /// holds it.
  explicit OutputFolder(Claim claim);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  [[nodiscard]] const fs::path& staging() const { return staging_; }
  /// Flushes the staged files and moves them in, with a `FolderRecord`. `mark` is moved last, so its presence shows
  /// that the rest are there. Returns the claimed files that were removed rather than replaced. Call it once.
  std::vector<std::string> publish(Writer writer, FolderRecord record, const fs::path& mark) const;

 private:
  Claim claim_;
  fs::path staging_;
  std::optional<FolderLock> lock_;
};

}  // namespace triptych::app
