#pragma once

#include "nav/sensors/camera.h"

namespace triptych::nav {

/// Whether a view, at under 11 degrees across, is too narrow to tell a turn of the camera from a shift.
inline bool isNarrowView(const Camera& camera) {
  constexpr double kNarrowHalfWidth = 0.1;
  return camera.halfWidth() < kNarrowHalfWidth;
}

}  // namespace triptych::nav
