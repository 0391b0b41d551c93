#pragma once

#include "nav/filter/filter.h"

namespace triptych::nav {

/// Data sheets leave out vibration and scale errors, so a real IMU is often ten times noisier than declared. This
/// raises the filter's noise while the images correct its newest motion by more than it expects, and lets it sink back
/// to the declared noise otherwise. `before` and `after` are the filter either side of an update, with two poses or
/// more.
ImuNoiseScale tunedNoise(const Filter& before, const Filter& after);

}  // namespace triptych::nav
