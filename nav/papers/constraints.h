#pragma once

#include "nav/tracks/update_method.h"

namespace triptych::nav {

/// Three forms of one geometry, in the order of the choices of `--constraint`.
enum class Constraint { kReprojection, kThreeView, kTrifocal };

/// Without its epipolar rows, the three-view form keeps only its third constraint.
const TrackForm& formOf(Constraint constraint, bool has_epipolar_rows = true);

}  // namespace triptych::nav
