#pragma once

#include "nav/filter/filter.h"

namespace triptych::nav {

/// Adaptive process noise. Data sheets omit vibration and scale errors, so a real IMU is often ten times noisier than
/// declared. The noise is raised while the images correct the newest motion by more than the filter expects, and
/// otherwise decays to the declared value. `before` and `after` are the filter around an update, with two or more
/// poses.
ImuNoiseScale tunedNoise(const Filter& before, const Filter& after);

}  // namespace triptych::nav
