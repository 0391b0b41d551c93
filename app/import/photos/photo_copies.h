#pragma once

#include "app/import/photos/photo_tags.h"

namespace triptych::app {

/// Drops the photos that are no new view, and names them: copies that were saved again, thumbnails, and a raw file
/// beside its JPEG. The largest with its tags stays.
void dropResavedCopies(Photos& photos, Findings& findings, Account& account);

}  // namespace triptych::app
