#pragma once

#include "app/pipeline/mosaics/laid_frames.h"

namespace triptych::app {

/// Joins the flights that lie near each other on one ground, as the first mosaic. One that lies far from the rest keeps
/// a mosaic of its own.
std::vector<LaidFrames> shareMosaics(std::vector<LaidFrames> flights);

}  // namespace triptych::app
