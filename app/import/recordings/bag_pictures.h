#pragma once

#include "app/formats/ros_messages.h"
#include "app/import/recordings/keyframe_store.h"

namespace triptych::app {

/// It owns a copy of the image's bytes. Throws an `InputError` that names `place` if the encoding is not known.
Picture pictureOf(const RosImage& image, const std::string& place);

}  // namespace triptych::app
