#pragma once

#include "app/flight/flight.h"
#include "app/project/settings.h"

namespace triptych::app {

/// Puts the settings' calibration and focal length, if they give any, in place of the flight's own, and says so. Throws
/// `InputError`.
void applyCalibration(const Settings& settings, Flight& flight);

/// Turns and retimes the frames.
void correctMount(const MountCorrection& correction, Flight& flight);

inline Settings withoutCalibration(Settings settings) {
  settings.camera.clear();
  settings.focal_px.reset();
  return settings;
}

}  // namespace triptych::app
