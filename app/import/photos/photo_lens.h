#pragma once

#include "app/import/photos/photo_metadata.h"
#include "app/import/photos/photo_tags.h"

namespace triptych::app {

/// Fills in the lens, as it is for the file's own pixels. The photo's size and kind must be set.
void readLensTags(const PhotoMetadata& tags, PhotoTags& photo);

}  // namespace triptych::app
