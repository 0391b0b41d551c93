#pragma once

#include "app/flight/flight.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/settings/options.h"

namespace triptych::app {

/// Puts the settings' calibration and focal length, if they give any, in place of the flight's own, and says so. Throws
/// `InputError`.
void applyCalibration(const Settings& settings, Flight& flight);

/// A calibration for the same picture at another size, with a finding that names it as `whose`. Nothing for a picture
/// of another shape.
std::optional<nav::Camera> fittedToSize(const nav::Camera& camera, int width, int height, const std::string& whose,
                                        Findings& findings);

/// Replaces the flight's intrinsics. Sections are matched to cameras by image size, and in order among those of the
/// same size. Throws an `InputError` that names `place`.
void replaceLenses(const std::string& place, const std::vector<CameraSection>& sections, Flight& flight);

/// Applies each mount's boresight and time offset corrections to its frames. Frames keep their numbers, so those of two
/// cameras may end up out of time order by the difference of their offsets.
void correctMounts(std::span<const nav::MountCorrection> corrections, Flight& flight);

}  // namespace triptych::app
