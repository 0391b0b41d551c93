#pragma once

#include "app/pipeline/job/job.h"
#include "mosaic/global/footprint.h"

namespace triptych::app {

/// The surface onto which frames are projected for the orthomosaic: a DTM, a DSM fitted to tie points, or a level.
struct Ground {
  std::shared_ptr<const terrain::HeightField> surface;
  std::string description;
  double sigma_m = 0;            ///< Of its height.
  bool follows_cameras = false;  ///< Whether it was triangulated from the cameras, and so shares their height error.
};

/// A smooth surface model (DSM) fitted to the tie points, if there are enough.
std::optional<Ground> fittedGround(const Solution& solution);

/// The terrain model (DTM), else a surface fitted to the tie points (DSM), else level ground; the last two also fill
/// the DTM's voids. Nothing, with a finding that says why, if the camera does not look down or the ground's height is
/// unknown.
std::optional<Ground> chooseGround(const Job& job, const Solution& solution);

/// What one of several flights knows of the ground.
struct GroundEvidence {
  const Solution* solution = nullptr;
  std::shared_ptr<const terrain::HeightField> model;  ///< Its terrain model, or null.
};

/// One ground for several flights: their terrain models in order, with voids filled by a surface through all their tie
/// points, or by `fallback` if those are too few.
Ground sharedGround(std::span<const GroundEvidence> flights, const Ground& fallback);

Relief reliefUnder(const nav::WorldFrame& world, const nav::Surface& ground,
                   std::span<const mosaic::PlacedFrame> frames, int cells_along = 160);

/// Gives the frames their footprints and the solution its relief, and returns the frames that belong in the mosaic.
std::vector<mosaic::PlacedFrame> layOnGround(const Job& job, const Ground& ground, Solution& solution);

}  // namespace triptych::app
