#pragma once

#include "app/pipeline/job/job.h"
#include "nav/navigator/image_aids.h"

namespace triptych::app {

/// Tells the live mosaic what the filter has done. It does nothing for a job that no one watches.
class LiveFeed {
 public:
  LiveFeed(const Job& job, const nav::WorldFrame& world);
  /// After each usable frame.
  void follow(int frame, const nav::Pose& world_from_camera, const nav::ImageAids& aids,
              std::span<const mosaic::TemporaryMosaic> temporaries);

 private:
  nav::WorldFrame world_;
  LiveMosaic* mosaic_;
  std::shared_ptr<const nav::Surface> ground_;
  std::map<int, nav::Pose> posted_;
  std::size_t next_review_ = 0;
  std::size_t loops_seen_ = 0;
};

}  // namespace triptych::app
