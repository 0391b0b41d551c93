#include "app/pipeline/checks/block_parts.h"

#include "nav/geometry/disjoint_sets.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

void noteGroups(const Job& job, const Solution& solution) {
  const auto isMatched = [&](int frame) { return solution.frames[frame].status == FrameStatus::kMatched; };
  nav::DisjointSets groups(solution.frames.size());
  for (const PairResult& pair : solution.pairs) {
    if (pair.inliers < job.plan.settings.pair_inliers || !isMatched(pair.first) || !isMatched(pair.second)) continue;
    groups.join(pair.first, pair.second);
  }
  std::map<int, int> sizes;
  for (int frame = 0; frame < std::ssize(solution.frames); ++frame) ++sizes[groups.firstOf(frame)];
  std::vector<std::string> firsts;
  for (const auto& [first, size] : sizes) {
    if (size > 1) firsts.push_back(solution.frames[first].name);
  }
  if (firsts.size() > 1)
    job.findings.warn("groups-apart", phrase("The frames form {} groups that share no ground, beginning with {}. Only "
                                             "their recorded positions place one against another.",
                                             firsts.size(), listOf(firsts)));
}

void noteSorties(const Job& job, const Solution& solution) {
  std::map<int, std::vector<double>> excesses;  // Of the tagged heights over the solved ones.
  std::map<int, std::string> firsts;
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const Frame& frame = job.flight.frames[i];
    firsts.emplace(frame.sortie, frame.name);
    if (frame.telemetry.position && solution.frames[i].status == FrameStatus::kMatched)
      excesses[frame.sortie].push_back(frame.telemetry.position->height_m - solution.best[i].position.height_m);
  }
  for (const auto& [sortie, own] : excesses) {
    if (sortie == excesses.begin()->first) continue;
    job.findings.assume("sortie-offset",
                        phrase("The tagged heights of the sortie that begins with {} are {:+.1f} m from the first "
                               "sortie's, which is allowed for.",
                               firsts.at(sortie), nav::median(own) - nav::median(excesses.begin()->second)));
  }
}

}  // namespace

void noteBlockParts(const Job& job, const Solution& solution) {
  if (job.flight.hasImu()) return;
  noteGroups(job, solution);
  noteSorties(job, solution);
}

}  // namespace triptych::app
