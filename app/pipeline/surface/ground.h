#pragma once

#include "app/pipeline/job/job.h"
#include "mosaic/global/footprint.h"

namespace triptych::app {

/// What the frames are laid on.
struct Ground {
  std::shared_ptr<const terrain::HeightField> surface;
  std::string description;
  double sigma_m = 0;            ///< Of its height.
  bool follows_cameras = false;  ///< Whether it was found from them, and so shares their error in height.
};

/// A smooth surface through the tie points, if there are enough.
std::optional<Ground> fittedGround(const Solution& solution);

/// The terrain model, else a surface through the tie points, else level ground; the later ones also fill the model's
/// voids. Nothing, with the reason as a finding, if the camera does not look at the ground or its height is unknown.
std::optional<Ground> chooseGround(const Job& job, const Solution& solution);

/// What one of several flights knows of the ground.
struct GroundEvidence {
  const Solution* solution = nullptr;
  std::shared_ptr<const terrain::HeightField> model;  ///< If it has one.
};

/// One ground for several flights: their terrain models in turn, then a surface through all their tie points, or with
/// too few of those `fallback`.
Ground sharedGround(std::span<const GroundEvidence> flights, const Ground& fallback);

Relief reliefUnder(const nav::WorldFrame& world, const nav::Surface& ground,
                   std::span<const mosaic::PlacedFrame> frames);

/// Gives the frames their footprints and the solution its relief, and returns the frames that belong in the mosaic.
std::vector<mosaic::PlacedFrame> layOnGround(const Job& job, const Ground& ground, Solution& solution);

}  // namespace triptych::app
