#pragma once

#include "app/import/photos/photo_tags.h"

namespace triptych::app {

/// Gives a kind to the frames of values that have no label. Bands are told apart by what differs in the paths of those
/// that share a time. Other such frames are thermal, if there are pictures too.
void nameUnlabelledKinds(Photos& photos);

/// Finds the frames that a rig took together. One kind leads: the widest colour camera, or else the green band. The
/// photos are in order of time, and are the flight's frames.
void groupCaptures(const Photos& photos, Flight& flight);

}  // namespace triptych::app
