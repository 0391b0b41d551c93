#pragma once

#include "app/files/yaml_map.h"
#include "nav/sensors/camera.h"

namespace triptych::app {

/// The cameras of an interior parameter file in Orthority's form, which has a section with an `im_size` for each. None
/// if the file is of another form. Throws `InputError`.
std::vector<nav::Camera> readOrthorityCameras(const YamlMap& file);

}  // namespace triptych::app
