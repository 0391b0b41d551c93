#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "app/files/folder_lock.h"

namespace triptych::app {

namespace fs = std::filesystem;

/// Atomic writes: files are written to a staging folder, and renamed into place only once they are complete and
/// flushed. Until then, existing files of the same names are untouched.
class StagedFiles {
 public:
  /// Makes the folder if need be. Throws `InputError` if it cannot be written.
  explicit StagedFiles(fs::path folder);
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;
  ~StagedFiles();

  /// Where to write the file that is to have this name.
  fs::path operator/(const fs::path& name) const { return staging_ / name; }
  /// The final paths of the files staged so far.
  [[nodiscard]] std::vector<fs::path> targets() const;
  /// Throws `Error`.
  void publish() const;

 private:
  fs::path folder_;
  fs::path staging_;
  std::optional<FolderLock> lock_;
};

/// Writes one file atomically.
void replaceFile(const fs::path& file, std::string_view bytes);
/// Calls `fsync`, which may be the first call to report a full disk. Throws `Error`.
void flushToDisk(const fs::path& file, const fs::path& shown_as);

}  // namespace triptych::app
