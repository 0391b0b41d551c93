#pragma once

#include "app/import/photos/photo_tags.h"

namespace triptych::app {

/// Gives each photo the position of its soundest source, and names those that disagree. EXIF is taken where all else is
/// equal, as programs that correct positions write there.
void judgePositions(Photos& photos, Findings& findings);

}  // namespace triptych::app
