#include "app/pipeline/smoothing/other_passes.h"

#include "app/pipeline/matching/pair_choice.h"
#include "app/pipeline/smoothing/keyframe_tracks.h"
#include "nav/aids/loop/loop_factors.h"
#include "nav/graph/tie_points.h"

namespace triptych::app {
namespace {

/// The views of the loops that the analyst has switched off, or that the rest of the flight contradicts.
std::vector<int> viewsOfDroppedLoops(const GraphPart& part, const nav::LoopFactors& loops) {
  std::vector<int> views;
  for (const nav::Triplet& frames : part.job().plan.edits.image_updates_off.loops) {
    if (const auto near = part.views.lower_bound(frames[2]); near != part.views.end()) views.push_back(near->second);
  }
  for (const nav::Closure& closure : loops.closures()) {
    if (closure.contradicted_by_m) views.push_back(closure.view);
  }
  return views;
}

/// With frames' numbers.
std::vector<PairRequest> requestsOf(const GraphPart& part, const nav::Block& block, const std::vector<int>& dropped) {
  constexpr std::size_t kPairsPerKeyframe = 2;
  constexpr std::size_t kMostPairs = 600;  // More would fill the graph's equations in, and tell little.
  constexpr double kDetour = 3;
  const Flight& flight = part.job().flight;
  const auto placeOf = [&](int view) -> const Vector3d& { return block.views[view].world_from_camera.position; };
  const std::vector<std::optional<nav::Plane>> fitted = nav::groundPlanesOf(block);
  std::vector<nav::Plane> grounds(block.views.size());
  std::vector<double> footprints(block.views.size());
  std::vector<double> reaches(block.views.size());
  std::vector<double> flown(block.views.size());
  std::vector<int> frames(block.views.size());
  std::vector<int> usable;
  std::optional<int> last;
  for (const auto& [frame, view] : part.views) {
    frames[view] = frame;
    flown[view] = last ? flown[*last] + (placeOf(view) - placeOf(*last)).norm() : 0;
    last = view;
    if (!fitted[view] || part.job().plan.edits.image_updates_off.sequential.contains(frame)) continue;
    grounds[view] = *fitted[view];
    footprints[view] =
        (grounds[view].point - placeOf(view)).norm() * block.cameraOf(view).diagonal() / block.cameraOf(view).fx;
    const Vector3d place = placeOf(view);
    reaches[view] = 2 * ((grounds[view].point - place).norm() + footprints[view]);
    const double reach = 2 * footprints[view];
    if (std::ranges::none_of(dropped, [&](int other) { return (placeOf(other) - place).norm() < reach; }))
      usable.push_back(view);
  }
  std::set<std::pair<int, int>> known;
  for (const PairResult& pair : part.solution().pairs) known.insert(std::minmax(pair.first, pair.second));
  const auto isNew = [&](int first, int second) {
    const bool has_left = std::abs(flown[first] - flown[second]) >
                          std::max(kDetour * (placeOf(first) - placeOf(second)).norm(), footprints[first]);
    return (has_left || flight.mountOf(frames[first]) != flight.mountOf(frames[second])) &&
           !known.contains(std::minmax(frames[first], frames[second]));
  };
  const std::vector<PairRequest> requests = pairsByOverlap(block, usable, grounds, kPairsPerKeyframe, {isNew, reaches});
  std::vector<PairRequest> chosen;
  for (std::size_t i = 0; i < requests.size(); i += 1 + requests.size() / kMostPairs)
    chosen.push_back({frames[requests[i].first], frames[requests[i].second], requests[i].geometry});
  return chosen;
}

}  // namespace

bool matchOtherPasses(GraphPart& part, nav::FactorGraph& graph) {
  const Job& job = part.job();
  if (!job.plan.followsFrames() || !job.plan.uses(Aid::kLoop)) return false;
  const nav::LoopFactors& loops = *graph.aidsOf<nav::LoopFactors>().at(0);
  for (const mosaic::MatchedPair& pair :
       matchAll(job, "Matching overlaps", requestsOf(part, graph.block, viewsOfDroppedLoops(part, loops)))) {
    if (mosaic::countInliers(pair.matches) >= job.plan.settings.pair_inliers) part.overlaps.push_back(resultOf(pair));
  }
  if (part.overlaps.empty()) return false;
  std::erase_if(graph.tracks, [&](const nav::TiePoint& track) {
    const int view = track.seen.back().view;
    return !track.control && part.owns(graph.block.views[view]) &&
           std::ranges::count(loops.closures(), view, &nav::Closure::twin) == 0;
  });
  std::ranges::move(tracksOf(part, graph.block), std::back_inserter(graph.tracks));
  return true;
}

}  // namespace triptych::app
