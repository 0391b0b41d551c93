#include "nav/maps/view_groups.h"

#include <map>

#include "nav/geometry/disjoint_sets.h"

namespace triptych::nav {
namespace {

/// By view, the first view that tie points join it to. One with no points goes with the tied view before it.
std::vector<int> leadersOf(const Block& block) {
  DisjointSets tied(block.views.size());
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen) tied.join(point.seen[0].view, seen.view);
  }
  std::vector<int> leaders(block.views.size());
  const std::vector<int> counts = pointsPerView(block);
  int last = block.points.empty() ? 0 : tied.firstOf(firstViewOf(std::ranges::min(block.points, {}, firstViewOf)));
  for (int view = 0; view < std::ssize(leaders); ++view)
    leaders[view] = last = counts[view] > 0 || block.points.empty() ? tied.firstOf(view) : last;
  return leaders;
}

}  // namespace

std::vector<int> ViewGroup::views() const {
  std::vector<int> numbers;
  for (int view = 0; view < std::ssize(holds); ++view) {
    if (holds[view]) numbers.push_back(view);
  }
  return numbers;
}

bool drifts(const Block& block) {
  const std::vector<int> counts = pointsPerView(block);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0 && !block.views[i].position_prior.is_measured) return true;
  }
  return false;
}

std::vector<ViewGroup> groupsOf(const Block& block, const BlockUncertainty& uncertainty) {
  const std::size_t count = block.views.size();
  if (std::ranges::count_if(block.views, [](const View& view) { return view.position_prior.is_measured; }) >= 2)
    return {{std::vector<bool>(count, true), uncertainty}};
  const std::vector<int> leaders = leadersOf(block);
  std::map<int, ViewGroup> by_leader;
  for (std::size_t view = 0; view < count; ++view)
    by_leader.try_emplace(leaders[view], ViewGroup{std::vector<bool>(count), uncertainty}).first->second.holds[view] =
        true;
  std::vector<ViewGroup> groups;
  for (auto& [leader, group] : by_leader) {
    // A group is only as near the known position as the best guess of its own.
    const View& first = block.views[leader];
    if (!first.position_prior.is_measured) {
      group.uncertainty.centre = first.world_from_camera.position;
      group.uncertainty.covariance.diagonal().head<2>().array() += square(first.position_prior.sigma_h / 2);
    }
    groups.push_back(std::move(group));
  }
  std::ranges::stable_sort(groups, std::greater(),
                           [](const ViewGroup& group) { return std::ranges::count(group.holds, true); });
  return groups;
}

void absorbMove(Block& block, std::span<const View> before) {
  Vector3d sum = Vector3d::Zero();
  double count = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (!before[i].position_prior.is_measured) continue;
    sum += block.views[i].world_from_camera.position - before[i].world_from_camera.position;
    ++count;
  }
  if (count == 0) return;
  const Shift shared = block.shifts[block.telemetry_shift.value()];
  block.telemetry_shift = block.addFoundShift(shared.sigma, shared.value + sum / count);
  for (View& view : block.views) {
    if (!view.position_prior.is_measured) view.position_prior.position -= sum / count;
  }
}

void moveGroup(Block& block, const ViewGroup& group, const Vector2d& from, const Vector2d& to, double turn,
               double scale) {
  const std::vector<int> views = group.views();
  BlockMotion motion{{from.x(), from.y(), 0}};
  for (const int view : views)
    motion.centre.z() += block.views[view].world_from_camera.position.z() / static_cast<double>(views.size());
  motion.error << to - from, 0, 0, 0, turn, std::log(scale);
  const std::vector<View> before = block.views;
  motion.apply(block, 0, group.holds);
  // The motion takes no account of the shift that the guesses share.
  const Vector3d shared = block.shifts[block.telemetry_shift.value()].value;
  for (const int view : views) {
    PositionPrior& prior = block.views[view].position_prior;
    if (!prior.is_measured) prior.position = block.views[view].world_from_camera.position - shared;
  }
  absorbMove(block, before);
}

}  // namespace triptych::nav
