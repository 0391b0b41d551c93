#include "app/pipeline/surface/live_ground.h"

#include "app/pipeline/surface/ground.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {

void showLive(const Job& job, const nav::WorldFrame& world, const nav::Block& block) {
  if (job.live == nullptr || block.points.empty()) return;
  std::vector<double> heights;
  for (const nav::TiePoint& point : block.points) heights.push_back(world.toGeodetic(point.position).height_m);
  std::map<int, nav::Pose> poses;
  const std::vector<int> counts = nav::pointsPerView(block);
  for (int view = 0; view < std::ssize(counts); ++view) {
    if (counts[view] > 0) poses[view] = block.views[view].world_from_camera;
  }
  job.live->post(world, poses, std::make_shared<terrain::LevelGround>(nav::median(std::move(heights))));
}

void showLive(const Job& job, const Solution& solution) {
  if (job.live == nullptr) return;
  job.live->postTrack(solution);
  if (solution.tie_points.empty()) return;
  std::map<int, nav::Pose> poses;
  for (int frame = 0; frame < std::ssize(solution.frames); ++frame) {
    if (solution.frames[frame].status != FrameStatus::kRejected)
      poses[frame] = solution.frames[frame].world_from_camera.value();
  }
  if (const std::optional<Ground> ground = fittedGround(solution))
    job.live->post(solution.world, poses, ground->surface);
}

}  // namespace triptych::app
