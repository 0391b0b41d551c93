#pragma once

#include <filesystem>

#include "nav/job/progress.h"

namespace triptych::app {

/// As `mosaic::digestOf` all its bytes. Empty if it is not a file that can be read. Throws `Cancelled`.
std::string digestOfFile(const std::filesystem::path& file, const Progress& progress = {});
/// Its first bytes, or as many as it has. Empty if it is not a file that can be read.
std::string openingOf(const std::filesystem::path& file, std::size_t bytes = 4096);

}  // namespace triptych::app
