#pragma once

#include <filesystem>

#include "app/formats/streams.h"

namespace triptych::app {

/// The timed points of a GPX file's tracks, in UTC. Throws `InputError`.
Streams readGpx(const std::filesystem::path& file);

}  // namespace triptych::app
