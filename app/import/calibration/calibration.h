#pragma once

#include "app/flight/flight.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/settings/options.h"

namespace triptych::app {

/// Puts the settings' calibration and focal length, if they give any, in place of the flight's own, and says so. Throws
/// `InputError`.
void applyCalibration(const Settings& settings, Flight& flight);

/// With several cameras, the sections are taken to describe those of their size. Of several of one size, each takes its
/// turn. Throws an `InputError` that names `place`.
void replaceLenses(const std::string& place, const std::vector<CameraSection>& sections, Flight& flight);

/// Turns and retimes the frames, by one correction for each mount. They keep their numbers, so two cameras' frames may
/// then be out of order by the difference of those offsets.
void correctMounts(std::span<const nav::MountCorrection> corrections, Flight& flight);

}  // namespace triptych::app
