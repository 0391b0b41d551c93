#pragma once

#include "mosaic/checkpoints/checkpoint_store.h"

namespace triptych::app {

/// A part of a run or a study, which one process does ahead of the whole. Those of one stage may go on at once, when
/// the stages before have ended. The whole job then takes up their pieces, and does whatever is missing.
struct JobPart {
  enum class Stage { kImport, kFeatures, kNavigation, kTiles, kRuns };

  Stage stage = Stage::kImport;
  mosaic::Share share;

  [[nodiscard]] bool isShared() const { return stage != Stage::kImport && stage != Stage::kNavigation; }
  /// As `--part` has it: "navigation" or "tiles:2/8", counted from 1.
  [[nodiscard]] std::string text() const;
};

/// Throws `InputError`. Only a study has runs, and it has no other stage.
JobPart parseJobPart(const std::string& text, bool is_of_study);

}  // namespace triptych::app
