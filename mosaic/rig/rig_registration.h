#pragma once

#include "mosaic/rig/rig_pair.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// How one sensor of a rig lies on another, its reference.
struct RigRegistration {
  struct Capture {
    Quaterniond follower_from_reference;  ///< The rig's usual one, if the frames do not match.
    int points = 0;                       ///< Zero then.
  };

  nav::Camera camera;
  std::vector<Capture> captures;
  double rms_px = 0;  ///< Of the matched patches, in the follower's pixels.
};

/// Finds the follower's lens from a few captures, and then each capture's rotation. `focal_sigma_share` is the relative
/// sigma of the ratio of the two focal lengths. Throws `InputError` or `Cancelled`.
RigRegistration registerOnRig(std::span<const RigFrames> captures, const nav::Camera& follower,
                              double focal_sigma_share, Progress& progress);

}  // namespace triptych::mosaic
