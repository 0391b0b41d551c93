#include "nav/graph/linearisation.h"

#include "nav/graph/preintegration.h"

namespace triptych::nav {
namespace {

/// Estimates each view's velocity from its neighbours' positions and times. Times are often in whole seconds, so it is
/// averaged over several frames of a straight run. In a turn it stays unknown.
void setMotionsFromNeighbours(Block& block) {
  constexpr int kReach = 3;
  constexpr double kStraight = 0.95;  // The cosine of the largest turn that counts as straight.
  const auto count = static_cast<int>(block.views.size());
  const auto at = [&](int view) -> const Vector3d& { return block.views[view].world_from_camera.position; };
  const auto runsOn = [&](int view) {
    return view > 0 && view + 1 < count &&
           (at(view) - at(view - 1)).normalized().dot((at(view + 1) - at(view)).normalized()) > kStraight;
  };
  for (int view = 0; view < count; ++view) {
    int first = view - (runsOn(view) || runsOn(view - 1) ? 1 : 0);
    int last = view + (runsOn(view) || (first == view && runsOn(view + 1)) ? 1 : 0);
    while (first < view && first > view - kReach && runsOn(first)) --first;
    while (last > view && last < view + kReach && runsOn(last)) ++last;
    const double seconds = block.views[last].t - block.views[first].t;
    if (seconds > 0)
      block.views[view].motion.shift =
          block.views[view].world_from_camera.rotation.conjugate() * (at(last) - at(first)) / seconds;
  }
}

}  // namespace

void relinearise(FactorGraph& graph) {
  if (!graph.hasImu()) setMotionsFromNeighbours(graph.block);
  for (InertialChain& chain : graph.chains) {
    placeNodes(graph, chain);
    for (const Exposure& exposure : chain.exposures) {
      if (!exposure.view) continue;
      View& view = graph.block.views[*exposure.view];
      view.motion = motionOf(chain, graph.mounts[exposure.mount],
                             chain.nodes[nodeBefore(chain, graph.timeOf(exposure))], view.world_from_camera);
    }
  }
  for (const auto& aid : graph.aids) aid->relinearise(graph);
}

}  // namespace triptych::nav
