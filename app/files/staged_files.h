#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "app/files/folder_lock.h"

namespace triptych::app {

namespace fs = std::filesystem;

/// Files that take their places in a folder only once they are whole and on the disk. Until then, and if anything
/// fails, those of the same names stay as they were.
class StagedFiles {
 public:
  /// Makes the folder if need be. Throws `InputError` if it cannot be written.
  explicit StagedFiles(fs::path folder);
  StagedFiles(const StagedFiles&) = delete;
  StagedFiles& operator=(const StagedFiles&) = delete;
  ~StagedFiles();

  /// Where to write the file that is to have this name.
  fs::path operator/(const fs::path& name) const { return staging_ / name; }
  /// Where those that have been written are to go.
  [[nodiscard]] std::vector<fs::path> targets() const;
  /// Throws `Error`.
  void publish() const;

 private:
  fs::path folder_;
  fs::path staging_;
  std::optional<FolderLock> lock_;
};

/// Writes one file in that way.
void replaceFile(const fs::path& file, std::string_view bytes);
/// A full disk may show only now. Throws `Error`.
void flushToDisk(const fs::path& file, const fs::path& shown_as);

}  // namespace triptych::app
