#pragma once

#include "app/pipeline/flight/flight_run.h"
#include "app/pipeline/surface/ground.h"
#include "mosaic/global/global_mosaic.h"

namespace triptych::app {

/// The frames of one orthomosaic, and the ground surface that they are projected onto.
struct LaidFrames {
  FlightRun* run = nullptr;  ///< The mosaic uses this flight's world frame and options.
  Ground ground;
  std::vector<mosaic::PlacedFrame> frames;
  std::vector<FlightRun*> sharers;       ///< Other flights whose frames are among them.
  std::optional<double> smooth_sigma_m;  ///< If the ground is dense, that of the one that fills its gaps.

  [[nodiscard]] const nav::WorldFrame& world() const { return run->results().solution.world; }
};

/// Chooses a flight's ground, and gives its frames their footprints. Nothing if none of them sees it.
std::optional<LaidFrames> layFlight(FlightRun& run);

/// Those of the main sensor. It sorts the frames by their sensors.
std::span<const mosaic::PlacedFrame> mainFramesOf(LaidFrames& laid);

/// Writes the orthomosaic, and puts its facts in its flights' results. Each further kind of sensor gets a mosaic of
/// its own, beside it.
void writeMosaic(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints, const fs::path& file);

/// Computes part of the orthomosaic and saves it as checkpoints; see `mosaic::prepareGlobalMosaic`.
void prepareMosaic(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints,
                   const std::optional<mosaic::Share>& share);

}  // namespace triptych::app
