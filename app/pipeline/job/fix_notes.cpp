#include "app/pipeline/job/fix_notes.h"

#include <fmt/core.h>

#include "app/settings/options.h"
#include "nav/papers/two_frame_aid.h"

namespace triptych::app {
namespace {

const char* mapOf(nav::Aid kind) {
  return kind == nav::Aid::kTerrain ? "terrain model" : "basemap";
}

/// Fixes that failed the same gate count as having the same reason.
std::string commonestReason(const std::vector<const nav::UpdateRecord*>& refused) {
  std::map<std::string, std::vector<std::string>> alike;
  for (const nav::UpdateRecord* record : refused) alike[record->failedGate()].push_back(record->reason);
  const auto& most = std::ranges::max_element(alike, {}, [](const auto& entry) { return entry.second.size(); })->second;
  return most[most.size() / 2];
}

void noteFixesOf(const Job& job, const Solution& solution, Aid aid) {
  const nav::Aid kind = aid;
  std::vector<const nav::UpdateRecord*> refused;
  std::size_t accepted = 0;
  std::size_t heights = 0;
  nav::ThreeStrikes strikes;
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.kind != kind || update.is_switched_off || update.is_by_hand) continue;
    strikes.note(update);
    if (update.accepted && update.is_height_only) ++heights;
    if (update.accepted && accepted == 0) refused.clear();  // Refusals are normal until enough ground has been seen.
    update.accepted ? void(++accepted) : refused.push_back(&update);
  }
  if (aid == Aid::kTerrain && job.plan.terrain_method == nav::TerrainMethod::kTwoFrame && strikes.areOut()) {
    job.findings.warn("terrain-aid-ended", phrase("Three terrain fixes failed in a row, which ended the paper's method "
                                                  "at {:.0f} s: {}. The default method recovers from that.",
                                                  refused.back()->t - job.flight.startTime(), refused.back()->reason));
  } else if (accepted == 0) {
    // With GNSS, a terrain model is mostly given for the mosaic.
    const bool is_needed = aid == Aid::kBasemap || !job.plan.uses(Aid::kGnss) || !job.plan.denied.empty();
    const Phrase words = phrase("The {} gave no fix: {}.", mapOf(kind),
                                !refused.empty()             ? commonestReason(refused)
                                : solution.world.isOnEarth() ? "the images show too little ground"
                                                             : "the flight has no place on Earth. Give --start");
    is_needed ? job.findings.warn("no-map-fix", words) : job.findings.assume("no-map-fix", words);
  } else if (aid == Aid::kTerrain && !job.plan.hasPositions(job.flight) && heights == accepted) {
    job.findings.warn("terrain-height-only",
                      "The ground is flat, so the terrain model gives the height and not the position.");
  } else if (refused.size() > accepted) {
    job.findings.warn("fixes-refused", phrase("{} of {} {} fixes were refused, most as {}.", refused.size(),
                                              refused.size() + accepted, nameOf(kind), commonestReason(refused)));
  }
}

}  // namespace

void noteFixes(const Job& job, const Solution& solution) {
  const bool is_on_control =
      !job.flight.hasImu() && std::ranges::any_of(solution.refinement.control, [](const ControlResult& point) {
        return point.fit.use == nav::GroundPointFit::Use::kControl;
      });
  if (is_on_control && (job.plan.uses(Aid::kTerrain) || job.plan.uses(Aid::kBasemap)))
    job.findings.assume("control-places-frames", "The ground control places the frames, so no map does.");
  for (const nav::UpdateRecord& update : solution.updates) {
    if (update.is_by_hand && !update.accepted)
      job.findings.warn("map-point-refused", phrase("The fix by hand in frame {} is refused: {}. Check both clicks.",
                                                    update.frames[0], update.reason));
  }
  if (std::ranges::count(solution.updates, true, &nav::UpdateRecord::is_by_hand) < std::ssize(job.plan.edits.pins))
    job.findings.warn(
        "map-point-unused",
        solution.world.isOnEarth()
            ? "A fix by hand is not used, as its frame is left out or ground control places the flight."
            : "The fixes by hand are not used, as a flight with an IMU needs a rough start for them. Give --start.");
  for (const Aid aid : {Aid::kTerrain, Aid::kBasemap}) {
    if (job.plan.uses(aid) && !is_on_control) noteFixesOf(job, solution, aid);
  }
}

void noteGuessedHeights(const Job& job) {
  if (!job.plan.knowsGround(job.flight))
    job.findings.warn("heights-guessed",
                      "Nothing gives the height, so the ground is put at sea level, and all heights may be far off. "
                      "Give --ground-height or --dtm.");
}

void noteRecovery(const Job& job, const nav::MapRecovery& recovery) {
  const bool is_terrain = recovery.kind == nav::Aid::kTerrain;
  if (recovery.map_yielded) {
    job.findings.warn("map-disagrees",
                      phrase("The {} lies {:.0f} m from where the other aids put it, and that is allowed for. {}.",
                             mapOf(recovery.kind), recovery.distance_m,
                             is_terrain ? "Check --dtm-heights and --dtm-crs" : "Check its georeferencing"));
  } else if (job.flight.hasImu()) {
    job.findings.warn(
        "map-moved-position",
        phrase("At {:.0f} s the {} showed the position to be {:.0f} m off, far beyond its sigma. The filter yielded; "
               "its sigmas before then are too small. Check the initial state and the IMU's declared errors.",
               recovery.t - job.flight.startTime(), mapOf(recovery.kind), recovery.distance_m));
  } else {
    job.findings.warn("map-moved-positions",
                      phrase("The {} shows the recorded positions to be {:.0f} m off, and the frames are moved to fit "
                             "it. If the positions are right, leave the {} aid out.",
                             mapOf(recovery.kind), recovery.distance_m, nameOf(recovery.kind)));
  }
}

}  // namespace triptych::app
