#include "app/pipeline/photos/block_fixes.h"

#include "app/pipeline/fix_notes.h"
#include "app/pipeline/frame_basemap.h"
#include "app/settings/options.h"
#include "nav/adjustment/block_by_pairs.h"
#include "nav/adjustment/block_on_basemap.h"
#include "nav/adjustment/block_on_terrain.h"
#include "nav/adjustment/bundle_adjustment.h"

namespace triptych::app {
namespace {

nav::BlockFixes fixOn(Aid aid, const Job& job, std::span<const int> usable, const nav::BlockDoubt& doubt,
                      TelemetryBlock& scene) {
  nav::Block& block = scene.block;
  const std::optional<nav::TerrainMap> terrain = job.plan.terrainMap();
  const nav::SwitchedOff& off = job.plan.edits.image_updates_off;
  if (aid == Aid::kBasemap) {
    const FrameBasemap map(
        job, [&](int view) -> const nav::Camera& { return block.cameraOf(view); }, scene.world.origin());
    return nav::fixBlockOnBasemap(block, usable, scene.world, doubt, map, terrain, off.basemap);
  }
  const auto fix =
      job.plan.terrain_method == nav::TerrainMethod::kTracks ? nav::fixBlockOnTerrain : nav::fixBlockByPairs;
  return fix(block, scene.world, doubt, terrain.value(), off.terrain);
}

}  // namespace

std::optional<Vector3d> fixOnMaps(const Job& job, std::span<const int> usable, const nav::BlockDoubt& doubt,
                                  TelemetryBlock& scene, std::vector<nav::UpdateRecord>& updates) {
  std::optional<nav::BlockDoubt> fixed;
  for (const Aid aid : {Aid::kTerrain, Aid::kBasemap}) {
    if (!job.plan.uses(aid) || !scene.world.isOnEarth()) continue;
    job.progress.begin("Fixing on the " + nameOf(aid), 1);
    nav::BlockFixes fixes = fixOn(aid, job, usable, fixed.value_or(doubt), scene);
    for (nav::UpdateRecord& record : fixes.records) {
      record.t = job.flight.frames[record.frames.back()].t;
      record.kind = updatesOf(aid);
      updates.push_back(std::move(record));
    }
    if (!fixes.any()) continue;
    if (fixes.positions_off_m > 0) noteRecovery(job, {0, updatesOf(aid), fixes.positions_off_m, false});
    if (fixes.map_off_m > 0) noteRecovery(job, {0, updatesOf(aid), fixes.map_off_m, true});
    fixed = fixes.doubt;
    nav::adjust(scene.block, {.loss_sigmas = 10, .iterations = 10}, job.progress);
    nav::adjust(scene.block, {.iterations = 15}, job.progress);
  }
  if (!fixed) return std::nullopt;
  return fixed->covariance.diagonal().head<3>().cwiseSqrt();
}

}  // namespace triptych::app
