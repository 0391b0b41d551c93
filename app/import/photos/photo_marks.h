#pragma once

#include "app/import/photos/photo_tags.h"

namespace triptych::app {

/// Gives the photos the positions, accuracies and antenna offsets of the DJI .MRK files in their folders. Returns
/// whether those have put all of them on UTC too.
bool takeDjiMarks(Photos& photos, Findings& findings, Account& account);

}  // namespace triptych::app
