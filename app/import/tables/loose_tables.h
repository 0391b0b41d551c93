#pragma once

#include <filesystem>

#include "app/formats/streams.h"

namespace triptych::app {

/// A table of IMU samples or of fixes that nobody has declared. Says what it guessed. Throws `InputError`.
Streams readLooseTable(const std::filesystem::path& file);

}  // namespace triptych::app
