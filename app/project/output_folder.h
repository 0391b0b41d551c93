#pragma once

#include <vector>

#include "app/files/text_file.h"

namespace triptych::app {

/// Within a job's folder: what an unfinished job has done so far.
constexpr const char* kPiecesFolder = ".triptych-pieces";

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
  /// Moves in all that is staged. Those of `outdated` that are not staged are removed.
  void publish(const std::vector<std::string>& outdated) const;

 private:
  fs::path folder_;
  fs::path staging_;
  int lock_ = -1;
};

}  // namespace triptych::app
