#pragma once

#include "app/pipeline/job.h"
#include "mosaic/global/footprint.h"

namespace triptych::app {

/// What the frames are laid on.
struct Ground {
  std::shared_ptr<const terrain::HeightField> surface;
  std::string description;
};

/// How far a model usually lies above some points, if it covers any of them.
std::optional<double> terrainAbove(const nav::Surface& model, const nav::WorldFrame& world,
                                   std::span<const Vector3d> points);

/// The terrain model, else a surface through the tie points, else level ground; the later ones also fill the model's
/// voids. Nothing, with the reason as a finding, if the camera does not look at the ground or its height is unknown.
std::optional<Ground> chooseGround(const Job& job, const Solution& solution);

/// Gives the frames their footprints and the solution its relief, and returns the frames that belong in the mosaic.
std::vector<mosaic::PlacedFrame> layOnGround(const Job& job, const Ground& ground, Solution& solution);

}  // namespace triptych::app
