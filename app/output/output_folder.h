#pragma once

#include "app/files/folder_lock.h"
#include "app/output/claim.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// Within a job's folder: what an unfinished job has done so far.
constexpr const char* kPiecesFolder = ".triptych-pieces";
/// And its results, until all are whole.
constexpr const char* kStagingFolder = ".triptych-staging";

/// Throws `InputError` if there is a link among them.
mosaic::CheckpointStore checkpointsOf(const fs::path& job_folder);

/// Ends a move of results that was killed, unless a job holds the folder or it cannot be written.
void settleIfIdle(const fs::path& folder);

/// The warning for what `OutputFolder::publish` removed.
Finding removalOf(const std::vector<std::string>& names);

/// A folder that one job at a time writes to. Files are made in a hidden folder within it and moved in together at the
/// end, so a job that fails, is cancelled or is killed leaves the earlier ones whole.
class OutputFolder {
 public:
  /// Makes the folder if need be. Throws `InputError` if the claim fails, the folder cannot be written, or another job
  /// holds it.
  explicit OutputFolder(Claim claim);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  [[nodiscard]] const fs::path& staging() const { return staging_; }
  /// Moves in all that is staged, once it is on the disk, with a record of it. `mark` is the file which says that the
  /// rest are there. Returns the claimed files that were there and are now gone. Call it once.
  std::vector<std::string> publish(Writer writer, FolderRecord record, const fs::path& mark) const;

 private:
  Claim claim_;
  fs::path staging_;
  std::optional<FolderLock> lock_;
};

}  // namespace triptych::app
