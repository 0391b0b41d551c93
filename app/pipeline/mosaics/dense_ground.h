#pragma once

#include "app/pipeline/mosaics/laid_frames.h"
#include "mosaic/dense/dense_surface.h"

namespace triptych::app {

/// The dense surface that the frames are to be laid on, with nothing measured yet. Null if the settings ask for
/// another, or the flight does not support one.
std::shared_ptr<mosaic::DenseSurface> planDenseSurface(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints);
/// Measures what is left of it, and makes it the frames' ground. Returns false, and changes nothing, if next to none of
/// it could be matched.
bool layOnDenseSurface(LaidFrames& laid, const std::shared_ptr<mosaic::DenseSurface>& surface);

}  // namespace triptych::app
