#pragma once

#include "app/pipeline/mosaics/laid_frames.h"

namespace triptych::app {

/// Merges the flights that lie near each other into the first mosaic, on a common ground surface. A flight far from the
/// rest keeps a mosaic of its own.
std::vector<LaidFrames> shareMosaics(std::vector<LaidFrames> flights);

}  // namespace triptych::app
