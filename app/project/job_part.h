#pragma once

#include "mosaic/checkpoints/checkpoint_store.h"

namespace triptych::app {

/// A part of a run or a study, done ahead by a separate process. Parts of one stage may run concurrently once the
/// earlier stages have ended. The full job then resumes from their checkpoints, and does whatever is missing.
struct JobPart {
  enum class Stage { kImport, kFeatures, kNavigation, kSurface, kSeams, kTiles, kRuns };

  Stage stage = Stage::kImport;
  mosaic::Share share;

  [[nodiscard]] bool isShared() const {
    return stage != Stage::kImport && stage != Stage::kNavigation && stage != Stage::kSeams;
  }
  /// The value of `--part`: "navigation" or "tiles:2/8", counted from 1.
  [[nodiscard]] std::string text() const;
};

/// Throws `InputError`. `kRuns` is the only stage of a study, and is valid only for a study.
JobPart parseJobPart(const std::string& text, bool is_of_study);

}  // namespace triptych::app
