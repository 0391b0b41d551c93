#include "app/pipeline/photos/block_placing.h"

#include <fmt/core.h>

#include "app/pipeline/ground.h"
#include "app/pipeline/photos/block_fixes.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

/// A receiver's error is mostly the same for minutes on end, and no number of frames averages that part away.
Vector3d sharedSigma(const Job& job, const nav::WorldFrame& world) {
  if (!world.isOnEarth()) return Vector3d::Zero();
  const auto placed =
      std::ranges::find_if(job.flight.frames, [](const Frame& frame) { return frame.telemetry.position.has_value(); });
  Vector3d sigma(placed->telemetry.sigma_h_m, placed->telemetry.sigma_h_m, 2 * placed->telemetry.sigma_v_m);
  if (placed->telemetry.is_from_initial) sigma.setConstant(job.flight.initial->sigma_position);
  if (job.plan.position_sigma_m) sigma.setConstant(*job.plan.position_sigma_m);
  if (job.flight.heights_may_be_above_sea && !job.plan.terrain)
    sigma.z() = std::hypot(sigma.z(), terrain::geoidHeight(world.origin()));
  return sigma;
}

/// How far the terrain model lies above the ground that the block shows, if the two can be compared.
std::optional<double> terrainOffset(const terrain::TerrainModel& model, const TelemetryBlock& scene) {
  std::vector<Vector3d> ground;
  for (const nav::TiePoint& point : scene.block.points) ground.push_back(point.position);
  if (ground.empty() && scene.heights_are_known)
    ground.emplace_back(scene.block.views.front().world_from_camera.position + Vector3d(0, 0, scene.heights.front()));
  return terrainAbove(model, scene.world, ground);
}

/// Altitude tags may be barometric, relative or on another datum. Frames laid on the model from such heights would not
/// meet, so the whole block is raised until its ground is the model's.
/// Returns whether it was.
bool standOnTerrain(const Job& job, TelemetryBlock& scene) {
  if (!job.plan.terrain || !scene.world.isOnEarth() || job.flight.heights_are_surveyed) return false;
  const std::optional<double> offset = terrainOffset(*job.plan.terrain, scene);
  if (!offset) return false;
  nav::Geodetic origin = scene.world.origin();
  origin.height_m += *offset;
  scene.world = nav::WorldFrame(origin);
  return true;
}

void noteRaising(const Job& job, const TelemetryBlock& scene, double offset) {
  const bool underground = offset > nav::median(scene.heights);
  const Phrase words =
      phrase("{}All heights are moved by {:+.1f} m, so that the ground in the frames meets the terrain model.",
             underground ? "The recorded altitudes put the camera underground. " : "", offset);
  constexpr double kWorthWarning = 10;  // m
  std::abs(offset) > kWorthWarning ? job.findings.warn("heights-moved", words)
                                   : job.findings.assume("heights-moved", words);
}

}  // namespace

Vector3d placeOnMaps(const Job& job, std::span<const int> usable, TelemetryBlock& scene, Solution& solution) {
  constexpr double kScaleSigma = 0.2;
  constexpr double kTreesAndRoofs = 10;  // m
  const Vector3d shared = sharedSigma(job, scene.world);
  const auto heightOfFirst = [&] {
    return scene.world.toGeodetic(scene.block.views.front().world_from_camera.position).height_m;
  };
  const double before = heightOfFirst();
  const bool is_raised = standOnTerrain(job, scene);
  // It was raised to meet what may be the wrong ground, at what may be the wrong scale.
  const double raising = std::max({shared.maxCoeff(), kTreesAndRoofs, kScaleSigma * scene.scale_height.value_or(0)});
  const Vector3d doubted(shared.x(), shared.y(), is_raised ? raising : shared.z());
  const nav::BlockDoubt doubt = nav::doubtFromTelemetry(scene.block, doubted, kScaleSigma);
  const std::optional<Vector3d> fixed = fixOnMaps(job, usable, doubt, scene, solution.updates);
  if (is_raised) noteRaising(job, scene, heightOfFirst() - before);
  if (scene.scale_height && job.plan.followsFrames() && !fixed) {
    job.findings.warn("scale-assumed", phrase("With fewer than two positions, the scale rests on a flying height of "
                                              "{:.0f} m, and north on the recorded headings, if any.",
                                              *scene.scale_height));
  }
  if (scene.hover_height && !scene.block.points.empty()) {
    job.findings.assume("scale-from-one-spot",
                        phrase("The frames are all from one spot, so the scale rests on a flying height of {:.0f} m.",
                               *scene.hover_height));
  }
  return fixed.value_or(shared);
}

}  // namespace triptych::app
