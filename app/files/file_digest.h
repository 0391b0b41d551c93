#pragma once

#include <filesystem>

#include "nav/job/progress.h"

namespace triptych::app {

/// The digest of a file's content, equal to `mosaic::digestOf` of its bytes. Empty if the file cannot be read. Throws
/// `Cancelled`.
std::string digestOfFile(const std::filesystem::path& file, const Progress& progress = {});
/// The first `bytes` of a file, or all of a shorter one. Empty if the file cannot be read.
std::string openingOf(const std::filesystem::path& file, std::size_t bytes = 4096);

}  // namespace triptych::app
