#include "app/pipeline/inertial/handover.h"

namespace triptych::app {

// The papers' methods compare downward frames alone, whose angles are all alike.
std::vector<Matrix3d> encoderJacobiansOf(const Job& job) {
  const Flight& flight = job.flight;
  if (!flight.scan || flight.mounts.size() > 1 || !job.plan.followsFrames() ||
      job.plan.scan_method.value_or(nav::ScanMethod::kTracks) != nav::ScanMethod::kTracks)
    return {};
  std::vector<Quaterniond> rotations;
  rotations.reserve(flight.frames.size());
  for (const Frame& frame : flight.frames) rotations.push_back(frame.body_from_camera);
  return nav::encoderJacobians(rotations, flight.mounts[0].gimbal_sigma);
}

}  // namespace triptych::app
