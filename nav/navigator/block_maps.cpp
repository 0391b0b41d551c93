#include "nav/navigator/block_maps.h"

#include <fmt/core.h>

#include "nav/aids/basemap/basemap_factors.h"
#include "nav/aids/basemap/block_on_basemap.h"
#include "nav/aids/basemap/block_search.h"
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

BlockFixes fixOnTerrain(FactorGraph& graph, std::span<const ViewGroup> groups, const MapAidOptions& maps,
                        const SwitchedOff& off) {
  const TerrainMap& map = maps.terrain.value();
  if (maps.terrain_method == TerrainMethod::kTwoFrame)
    return fixBlockByPairs(graph.block, graph.world, groups[0].uncertainty, map, off.terrain);
  BlockFixes fixes = fixBlockOnTerrain(graph.block, graph.world, groups, map, off.terrain);
  if (!fixes.any()) return fixes;
  auto& factors = graph.addAid<TerrainFactors>(graph.block.addFoundShift(map.shiftSigma(), fixes.map_shift));
  for (int view = 0; view < std::ssize(fixes.is_fixed); ++view) {
    if (fixes.is_fixed[view]) factors.compare(view, map);
  }
  return fixes;
}

class BlockPlacer {
 public:
  BlockPlacer(FactorGraph& graph, const BlockSetting& setting, const MapAidOptions& maps, std::span<const int> usable,
              const SwitchedOff& off, Progress& progress)
      : graph_(graph),
        block_(graph.block),
        setting_(setting),
        maps_(maps),
        usable_(usable),
        off_(off),
        progress_(progress) {}

  BlockPlacing run() {
    const double before = heightOfFirst();
    groups_ = groupsOf(block_, uncertaintyFromTelemetry(block_, setting_.shared_sigma, kScaleSigma));
    block_.telemetry_shift = block_.addShift(setting_.shared_sigma);
    placing_.is_on_earth = !setting_.is_anywhere;
    findGroups();
    if (!placing_.is_on_earth) {
      block_.telemetry_shift.reset();
      return std::move(placing_);
    }
    const bool is_raised = raise();
    if (maps_.terrain_method) fixOnTerrainModel();
    if (maps_.basemap != nullptr) fixOnBasemapImage();
    addPins();
    if (!placing_.is_fixed) block_.shifts[*block_.telemetry_shift].sigma = setting_.shared_sigma;
    if (is_raised && setting_.rough_ground == nullptr) placing_.raised_m = heightOfFirst() - before;
    noteLost();
    return std::move(placing_);
  }

 private:
  static constexpr double kScaleSigma = 0.2;

  [[nodiscard]] double heightOfFirst() const {
    return graph_.world.toGeodetic(block_.views.front().world_from_camera.position).height_m;
  }

  void findGroups() {
    constexpr int kMostFailures = 2;  // Beyond the groups that were found, which bounds the time on a wrong map.
    int failures = 0;
    for (ViewGroup& group : groups_) {
      group.is_anywhere = setting_.is_anywhere;
      group.is_scale_guessed = setting_.is_scale_guessed;
      if (setting_.scale_height)
        moveOntoPins(block_, group, maps_.pins, graph_.world, !placing_.is_on_earth, *setting_.scale_height);
      placing_.is_on_earth |= group.is_pinned;
      if (maps_.basemap == nullptr || failures >= kMostFailures || !needsSearch(block_, group)) continue;
      progress_.begin("Searching the basemap", 1);
      std::vector<UpdateRecord> failed =
          searchForGroup(block_, group, usable_, graph_.world, !placing_.is_on_earth, *maps_.basemap);
      failures += group.is_found ? -1 : failed.empty() ? 0 : 1;
      placing_.is_on_earth |= group.is_found;
      placing_.is_searched |= group.is_found;
      if (!group.is_found) note(Aid::kBasemap, {std::move(failed)});
    }
  }

  /// Returns whether it stands on the terrain model.
  bool raise() {
    constexpr double kTreesAndRoofs = 10;  // m
    const View& first = block_.views.front();
    const auto height =
        first.height_prior && setting_.scale_height ? first.height_prior->height_m : setting_.first_height;
    if (!maps_.terrain || setting_.trusts_heights || !raiseOntoTerrain(graph_, *maps_.terrain->surface, height)) {
      if (setting_.rough_ground == nullptr) return false;
      raiseOntoTerrain(graph_, *setting_.rough_ground, height);
      // No map will show its height, so the fixes are to leave that alone.
      for (ViewGroup& group : groups_) group.uncertainty.covariance(2, 2) = 1;
      return false;
    }
    // The height is uncertain after raising: the block may be over the wrong ground, or have the wrong scale.
    const double sigma = std::max({placing_.is_searched ? 0 : setting_.shared_sigma.x(), setting_.shared_sigma.z(),
                                   kTreesAndRoofs, kScaleSigma * setting_.scale_height.value_or(0)});
    for (ViewGroup& group : groups_)
      group.uncertainty.covariance(2, 2) += square(sigma) - square(setting_.shared_sigma.z());
    block_.shifts[*block_.telemetry_shift].sigma.z() = sigma;
    return true;
  }

  void note(Aid aid, BlockFixes fixes) {
    for (UpdateRecord& record : fixes.records) {
      record.kind = aid;
      placing_.records.push_back(std::move(record));
    }
    if (!fixes.any()) return;
    placing_.is_fixed = true;
    is_fixed_.resize(fixes.is_fixed.size());
    for (std::size_t view = 0; view < is_fixed_.size(); ++view)
      is_fixed_[view] = is_fixed_[view] || fixes.is_fixed[view];
    if (fixes.positions_off_m > 0) placing_.recoveries.push_back({0, aid, fixes.positions_off_m, false});
    if (fixes.map_off_m > 0) placing_.recoveries.push_back({0, aid, fixes.map_off_m, true});
  }

  /// Stretches were moved separately, so a wide loss rejoins them before any point is treated as an outlier.
  void rejoin() {
    adjust(graph_, {.loss_sigmas = 10, .iterations = 10, .tolerance = 1e-2}, progress_);
    adjust(graph_, {.iterations = 15, .tolerance = 1e-3}, progress_);
  }

  void fixOnTerrainModel() {
    progress_.begin("Fixing on the terrain", 1);
    const bool is_narrow = !block_.points.empty() && std::ranges::all_of(block_.views, [&](const View& view) {
      return block_.isNarrow(view) && view.position_prior.is_measured;
    });
    if (is_narrow && maps_.terrain_method == TerrainMethod::kTracks && off_.terrain.empty())
      return note(Aid::kTerrain, holdOnTerrain(graph_, *maps_.terrain, progress_));
    std::vector<ViewGroup> near = groups_;
    std::erase_if(near, std::mem_fn(&ViewGroup::is_anywhere));
    const BlockFixes fixes = fixOnTerrain(graph_, near, maps_, off_);
    note(Aid::kTerrain, fixes);
    if (!fixes.any()) return;
    if (groups_.size() == 1) groups_[0].uncertainty = fixes.uncertainty;
    rejoin();
  }

  void fixOnBasemapImage() {
    progress_.begin("Fixing on the basemap", 1);
    std::vector<ViewGroup> near = groups_;
    std::erase_if(near, [&](const ViewGroup& group) { return !group.is_found && needsSearch(block_, group); });
    std::vector<BasemapTie> ties;
    const BlockFixes fixes =
        fixBlockOnBasemap(block_, usable_, graph_.world, near, *maps_.basemap, maps_.terrain, off_.basemap, ties);
    note(Aid::kBasemap, fixes);
    if (ties.empty()) return;
    shifts_ = addBasemapShifts(block_, maps_.basemap->shiftSigma(), fixes.map_shift,
                               maps_.terrain ? maps_.terrain->sigma_m : 0);
    addBasemapFactors(graph_, ties, *shifts_, {}, [](int frame) { return frame; });
    rejoin();
  }

  void addPins() {
    constexpr double kUsualHeight = 100;  // m
    if (maps_.pins.empty()) return;
    if (!shifts_) shifts_ = addBasemapShifts(block_, maps_.pin_shift_sigma_m, Vector3d::Zero(), 0);
    auto& factors = graph_.addAid<PinFactors>(shifts_->map);
    for (const MapPin& pin : maps_.pins) factors.add(pin.frame, pin, setting_.first_height.value_or(kUsualHeight));
    adjust(graph_, {.iterations = 15, .trust = 1e10}, progress_);
  }

  void noteLost() {
    const auto isPlaced = [&](const ViewGroup& group) {
      return group.is_pinned || group.is_found ||
             std::ranges::any_of(group.views(), [&](int view) { return !is_fixed_.empty() && is_fixed_[view]; });
    };
    if (std::ranges::none_of(groups_, isPlaced)) return;
    for (const ViewGroup& group : groups_) {
      if (!isPlaced(group)) std::ranges::copy(group.views(), std::back_inserter(placing_.lost));
    }
  }

  FactorGraph& graph_;
  Block& block_;
  const BlockSetting& setting_;
  const MapAidOptions& maps_;
  std::span<const int> usable_;
  const SwitchedOff& off_;
  Progress& progress_;
  std::vector<ViewGroup> groups_;
  std::vector<bool> is_fixed_;  ///< By view, once any is.
  std::optional<BasemapShifts> shifts_;
  BlockPlacing placing_;
};

}  // namespace

BlockPlacing placeOnMaps(FactorGraph& graph, const BlockSetting& setting, const MapAidOptions& maps,
                         std::span<const int> usable, const SwitchedOff& off, Progress& progress) {
  return BlockPlacer(graph, setting, maps, usable, off, progress).run();
}

}  // namespace triptych::nav
