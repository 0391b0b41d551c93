#include "app/pipeline/inertial/live_feed.h"

#include "nav/geometry/statistics.h"
#include "terrain/raster/terrain_model.h"
#include "terrain/surface/height_field.h"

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
  std::map<int, nav::Pose> moved{{frame, posted_[frame] = world_from_camera}};
  // A review goes through the whole flight so far, so they grow rarer as it goes on. A loop always calls for one.
  if (std::exchange(loops_seen_, aids.namedOutcomes().size()) != aids.namedOutcomes().size() ||
      posted_.size() >= next_review_) {
    next_review_ = posted_.size() * 21 / 20 + 20;
    for (const auto& [earlier, pose] : aids.smoothedPoses()) {
      const auto known = posted_.find(earlier);
      if (known == posted_.end()) continue;
      if ((pose.position - known->second.position).norm() > kLeastMove ||
          pose.rotation.angularDistance(known->second.rotation) > kLeastTurn)
        moved[earlier] = known->second = pose;
    }
  }
  if (!temporaries.empty() && temporaries.back().next == frame) mosaic_->post(temporaries.back());
  mosaic_->post(world_, moved, ground_);
}

}  // namespace triptych::app
