#include "nav/navigator/block_maps.h"

#include <fmt/core.h>

#include "nav/aids/basemap/basemap_factors.h"
#include "nav/aids/basemap/block_on_basemap.h"
#include "nav/aids/registry.h"
#include "nav/aids/terrain/block_on_terrain.h"
#include "nav/aids/terrain/terrain_factors.h"
#include "nav/graph/schedule.h"
#include "nav/graph/tie_points.h"
#include "nav/graph/triangulation.h"
#include "nav/papers/block_by_pairs.h"

namespace triptych::nav {
namespace {

/// Altitude tags may be barometric, relative or on another datum, and frames projected onto the model from such heights
/// would not line up. So the block is raised until its ground meets the model. Returns false if they do not overlap.
bool raiseOntoTerrain(FactorGraph& graph, const Surface& model, std::optional<double> first_height) {
  std::vector<Vector3d> ground;
  for (const TiePoint& point : graph.block.points) ground.push_back(point.position);
  if (ground.empty() && first_height)
    ground.emplace_back(graph.block.views.front().world_from_camera.position + Vector3d(0, 0, *first_height));
  const std::optional<double> offset = terrainAbove(model, graph.world, ground);
  if (!offset) return false;
  Geodetic origin = graph.world.origin();
  origin.height_m += *offset;
  graph.world = WorldFrame(origin);
  return true;
}

/// A narrow view shows no relief until something gives its range, so there is none to search with. Its telemetry is
/// good enough for a start: each tie point is put where its first ray meets the model, and the model then holds the
/// block. The block is left as it was if its images do not fit there.
BlockFixes holdOnTerrain(FactorGraph& graph, const TerrainMap& map, const Progress& progress) {
  constexpr int kRounds = 3;
  constexpr double kMostGrowth = 2;  // Of the images' residuals.
  Block& block = graph.block;
  Block before = block;
  for (TiePoint& point : block.points) {
    const auto hit = map.surface->castRay(graph.world, rayOf(block, point.seen.front()));
    if (hit && !point.control) point = {*hit, std::move(point.seen)};
  }
  auto& factors = graph.addAid<TerrainFactors>(block.addShift(map.shiftSigma()));
  UpdateRecord record{.inliers = static_cast<int>(block.points.size())};
  for (int view = 0; view < std::ssize(block.views); ++view) factors.compare(record.frames.emplace_back(view), map);
  for (int round = 0; round < kRounds; ++round)
    adjust(graph, {.loss_sigmas = round == 0 ? 30.0 : 4.0, .iterations = 5, .tolerance = 1e-3, .trust = 1e10},
           progress);
  const double growth = robustResidualScale(block) / robustResidualScale(before);

  record.accepted = growth < kMostGrowth;
  if (!record.accepted) {
    record.reason = fmt::format("on the terrain model, the frames fit each other {:.1f} times worse", growth);
    block = std::move(before);
    graph.aids.pop_back();
  }
  return {{record}, std::vector<bool>(block.views.size(), record.accepted)};
}

BlockFixes fixOnTerrain(FactorGraph& graph, const BlockUncertainty& uncertainty, const MapAidOptions& maps,
                        const SwitchedOff& off) {
  const TerrainMap& map = maps.terrain.value();
  if (maps.terrain_method == TerrainMethod::kTwoFrame)
    return fixBlockByPairs(graph.block, graph.world, uncertainty, map, off.terrain);
  BlockFixes fixes = fixBlockOnTerrain(graph.block, graph.world, uncertainty, map, off.terrain);
  if (!fixes.any()) return fixes;
  auto& factors = graph.addAid<TerrainFactors>(graph.block.addFoundShift(map.shiftSigma(), fixes.map_shift));
  for (int view = 0; view < std::ssize(fixes.is_fixed); ++view) {
    if (fixes.is_fixed[view]) factors.compare(view, map);
  }
  return fixes;
}

BlockFixes fixOnBasemapImage(FactorGraph& graph, const BlockUncertainty& uncertainty, const MapAidOptions& maps,
                             std::span<const int> usable, const SwitchedOff& off) {
  std::vector<BasemapTie> ties;
  BlockFixes fixes =
      fixBlockOnBasemap(graph.block, usable, graph.world, uncertainty, *maps.basemap, maps.terrain, off.basemap, ties);
  if (ties.empty()) return fixes;
  const BasemapShifts shifts = addBasemapShifts(graph.block, maps.basemap->shiftSigma(), fixes.map_shift,
                                                maps.terrain ? maps.terrain->sigma_m : 0);
  addBasemapFactors(graph, ties, shifts, {}, [](int frame) { return frame; });
  return fixes;
}

void noteFixes(Aid aid, BlockFixes& fixes, BlockPlacing& placing) {
  for (UpdateRecord& record : fixes.records) {
    record.kind = aid;
    placing.records.push_back(std::move(record));
  }
  if (!fixes.any()) return;
  placing.is_fixed = true;
  if (fixes.positions_off_m > 0) placing.recoveries.push_back({0, aid, fixes.positions_off_m, false});
  if (fixes.map_off_m > 0) placing.recoveries.push_back({0, aid, fixes.map_off_m, true});
}

}  // namespace

BlockPlacing placeOnMaps(FactorGraph& graph, const BlockSetting& setting, const MapAidOptions& maps,
                         std::span<const int> usable, const SwitchedOff& off, Progress& progress) {
  constexpr double kScaleSigma = 0.2;
  constexpr double kTreesAndRoofs = 10;  // m
  Block& block = graph.block;
  const auto heightOfFirst = [&] {
    return graph.world.toGeodetic(block.views.front().world_from_camera.position).height_m;
  };
  const double before = heightOfFirst();
  const bool is_narrow = !block.points.empty() && std::ranges::all_of(block.views, [&](const View& view) {
    return block.isNarrow(view) && view.position_prior.is_measured;
  });
  const bool is_raised =
      maps.terrain && !setting.trusts_heights && raiseOntoTerrain(graph, *maps.terrain->surface, setting.first_height);
  // The height is uncertain after raising: the block may be over the wrong ground, or have the wrong scale.
  Vector3d sigma = setting.shared_sigma;
  if (is_raised)
    sigma.z() = std::max({sigma.maxCoeff(), kTreesAndRoofs, kScaleSigma * setting.scale_height.value_or(0)});
  BlockUncertainty uncertainty = uncertaintyFromTelemetry(block, sigma, kScaleSigma);
  block.telemetry_shift = block.addShift(sigma);

  BlockPlacing placing;
  for (const Aid aid : {Aid::kTerrain, Aid::kBasemap}) {
    if (aid == Aid::kTerrain ? !maps.terrain_method : maps.basemap == nullptr) continue;
    progress.begin("Fixing on the " + nameOf(aid), 1);
    const bool is_held =
        aid == Aid::kTerrain && is_narrow && maps.terrain_method == TerrainMethod::kTracks && off.terrain.empty();
    BlockFixes fixes = is_held                ? holdOnTerrain(graph, *maps.terrain, progress)
                       : aid == Aid::kTerrain ? fixOnTerrain(graph, uncertainty, maps, off)
                                              : fixOnBasemapImage(graph, uncertainty, maps, usable, off);
    noteFixes(aid, fixes, placing);
    if (!fixes.any() || is_held) continue;
    uncertainty = fixes.uncertainty;
    // Stretches were moved separately, so a wide loss rejoins them before any point is treated as an outlier.
    adjust(graph, {.loss_sigmas = 10, .iterations = 10}, progress);
    adjust(graph, {.iterations = 15}, progress);
  }
  if (!placing.is_fixed) block.shifts[*block.telemetry_shift].sigma = setting.shared_sigma;
  if (is_raised) placing.raised_m = heightOfFirst() - before;
  return placing;
}

}  // namespace triptych::nav
