#pragma once

#include <nlohmann/json.hpp>

#include "app/files/text_file.h"
#include "nav/geometry/earth.h"
#include "nav/sensors/camera.h"

namespace triptych::app {

using Json = nlohmann::ordered_json;

/// Throws an `InputError` with the line.
Json readJson(const fs::path& file);
/// Indented. Bytes of a name that are not UTF-8 are replaced.
std::string toText(const Json& json);

Json toJson(const nav::Geodetic& place);
Json toJson(const nav::Camera& camera);
nav::Camera cameraFrom(const Json& json);

}  // namespace triptych::app
