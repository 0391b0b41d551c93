#include "app/pipeline/live/live_feed.h"

#include "app/pipeline/ground.h"
#include "nav/geometry/statistics.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {

LiveFeed::LiveFeed(const Job& job, const nav::WorldFrame& world)
    : world_(world), mosaic_(world.isOnEarth() ? job.live : nullptr), ground_(job.plan.terrain) {
  if (!ground_ && job.flight.ground_height_m)
    ground_ = std::make_shared<terrain::LevelGround>(*job.flight.ground_height_m);
}

void LiveFeed::follow(int frame, const nav::Pose& world_from_camera, const nav::ImageAids& aids,
                      std::span<const mosaic::TemporaryMosaic> temporaries) {
  constexpr double kLeastMove = 0.25;  // m
  constexpr double kLeastTurn = 2e-4;  // rad
  if (mosaic_ == nullptr) return;
  if (const auto depth = aids.sequential().sceneDepth(); depth && !ground_)
    ground_ =
        std::make_shared<terrain::LevelGround>(world_.toGeodetic(world_from_camera * Vector3d(0, 0, *depth)).height_m);
  std::map<int, nav::Pose> news{{frame, posted_[frame] = world_from_camera}};
  // A review goes through the whole flight so far, so they grow rarer as it goes on. A loop always calls for one.
  if (std::exchange(loops_seen_, aids.namedOutcomes().size()) != aids.namedOutcomes().size() ||
      posted_.size() >= next_review_) {
    next_review_ = posted_.size() * 21 / 20 + 20;
    for (const auto& [earlier, pose] : aids.smoothedPoses()) {
      const auto known = posted_.find(earlier);
      if (known == posted_.end()) continue;
      if ((pose.position - known->second.position).norm() > kLeastMove ||
          pose.rotation.angularDistance(known->second.rotation) > kLeastTurn)
        news[earlier] = known->second = pose;
    }
  }
  if (!temporaries.empty() && temporaries.back().next == frame) mosaic_->post(temporaries.back());
  mosaic_->post(world_, news, ground_);
}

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
  if (job.live == nullptr || solution.tie_points.empty()) return;
  std::map<int, nav::Pose> poses;
  for (int frame = 0; frame < std::ssize(solution.frames); ++frame) {
    if (solution.frames[frame].status != FrameStatus::kRejected)
      poses[frame] = solution.frames[frame].world_from_camera.value();
  }
  if (const std::optional<Ground> ground = fittedGround(solution))
    job.live->post(solution.world, poses, ground->surface);
}

}  // namespace triptych::app
