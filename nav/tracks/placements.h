#pragma once

#include <map>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Homographies `frame_from_reference` by frame, between the planes z = 1. The first frame is the reference.
using Placements = std::map<int, Matrix3d>;

}  // namespace triptych::nav
