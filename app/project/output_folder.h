#pragma once

#include <functional>
#include <vector>

#include "app/files/folder_lock.h"
#include "app/files/text_file.h"
#include "mosaic/pieces/piece_store.h"

namespace triptych::app {

/// Within a job's folder: what an unfinished job has done so far.
constexpr const char* kPiecesFolder = ".triptych-pieces";
/// And its results, until all are whole.
constexpr const char* kStagingFolder = ".triptych-staging";

/// Throws `InputError` if there is a link among them.
mosaic::PieceStore piecesOf(const fs::path& job_folder);

/// A folder that one job at a time writes to. Files are made in a hidden folder within it and moved in together at the
/// end, so a job that fails or is cancelled leaves the earlier ones whole.
class OutputFolder {
 public:
  /// Makes the folder if need be. Throws `InputError` if it cannot be written, or another job holds it.
  explicit OutputFolder(fs::path folder);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  [[nodiscard]] const fs::path& staging() const { return staging_; }
  /// Moves in all that is staged, once it is on the disk, and removes those of `outdated` that are not. `mark` is the
  /// file which says that the rest are whole: the old one goes first and the new one comes last. `change_in_place` is
  /// called between. It must change nothing if it throws, and the old mark then comes back.
  void publish(const std::string& mark, const std::vector<std::string>& outdated,
               const std::function<void()>& change_in_place = {}) const;

 private:
  fs::path folder_;
  fs::path staging_;
  std::optional<FolderLock> lock_;
};

}  // namespace triptych::app
