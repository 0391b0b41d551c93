#pragma once

#include "app/pipeline/live/live_view.h"

namespace triptych::app {

class RunMemory;

struct RunOptions {
  bool overwrites = false;  ///< Whether files in the folder that are not this project's may be replaced.
  /// Whether the project was read from the folder's own file. If not, and that file has other edits, a copy is kept.
  bool continues_folder = true;
  RunMemory* memory = nullptr;
  LiveListener live;
};

}  // namespace triptych::app
