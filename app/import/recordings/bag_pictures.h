#pragma once

#include "app/formats/ros_messages.h"
#include "app/import/recordings/keyframe_store.h"

namespace triptych::app {

/// The picture owns a copy of the image's bytes. Throws an `InputError` that names `place` for an unknown encoding.
Picture pictureOf(const RosImage& image, const std::string& place);

}  // namespace triptych::app
