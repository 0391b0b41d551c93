#pragma once

#include "app/pipeline/job/job.h"
#include "app/pipeline/matching/triplet_tracks.h"
#include "nav/aids/basemap/basemap.h"

namespace triptych::app {

/// Registers a flight's frames against the plan's basemap, for the basemap aid.
class FrameBasemap : public nav::Basemap {
 public:
  /// `place` is somewhere on the flight.
  FrameBasemap(const Job& job, CameraOfFrame camera_of, const nav::Geodetic& place);

  [[nodiscard]] double pixelSize() const override { return pixel_m_; }
  [[nodiscard]] double shiftSigma() const override;
  [[nodiscard]] nav::Registration locate(const nav::WorldFrame& world, const std::map<int, nav::Pose>& frames,
                                         std::span<const Vector3d> landmarks, const Vector3d& shift,
                                         const nav::GroundSigmas& uncertainty) const override;

 private:
  const Job& job_;
  CameraOfFrame camera_of_;
  double pixel_m_;
};

}  // namespace triptych::app
