#pragma once

#include "app/pipeline/job/job.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "mosaic/image/image_file.h"
#include "nav/aids/basemap/basemap.h"

namespace triptych::app {

/// Registers a flight's frames against the plan's basemap, for the basemap aid.
class FrameBasemap : public nav::Basemap {
 public:
  /// A long search reports to `progress`, which must outlive this.
  FrameBasemap(const Job& job, CameraOfFrame camera_of, Progress& progress);

  [[nodiscard]] double pixelSize() const override { return job_.plan.basemap.map->pixelSize(); }
  [[nodiscard]] double shiftSigma() const override { return job_.plan.basemap.sigma_m; }
  [[nodiscard]] nav::Registration locate(const nav::WorldFrame& world, const std::map<int, nav::Pose>& frames,
                                         std::span<const Vector3d> landmarks, const Vector3d& shift,
                                         const nav::GroundSigmas& uncertainty) const override;

 private:
  const Job& job_;
  CameraOfFrame camera_of_;
  Progress& progress_;
  mutable LruCache<int, mosaic::Image> images_{200};
};

}  // namespace triptych::app
