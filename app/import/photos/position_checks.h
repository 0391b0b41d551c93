#pragma once

#include "app/import/photos/photo_tags.h"

namespace triptych::app {

/// Judges each photo's position by the others', and names and drops what cannot be. The photos are in order of time. A
/// missing height is never taken as zero.
void checkPositions(Photos& photos, bool has_times, Findings& findings);

}  // namespace triptych::app
