#pragma once

#include "nav/geometry/rotation.h"
#include "nav/sensors/camera.h"

namespace triptych::app {

/// `ned_from_camera` from the angles that Pix4D and OpenDroneMap use: at a pitch of zero the camera looks down, and at
/// 90 degrees ahead.
inline Quaterniond mappersRotation(const Vector3d& roll_pitch_yaw) {
  return nav::rotationFromRpy(roll_pitch_yaw) * nav::panTiltRotation(0, 0);
}

}  // namespace triptych::app
