#pragma once

#include <filesystem>
#include <vector>

namespace triptych::app {

namespace fs = std::filesystem;

/// Atomically replaces each of `names` in a folder with its file in `staging`, or removes it if there is none. The
/// folder must be locked, and `staging` within it.
///
/// One rename cannot move several files. So each name first becomes a symbolic link to its old file, through one shared
/// link. Replacing the shared link switches them all to the new files, which then take the links' places. On a file
/// system without links, the old files are moved out and the new moved in, the last name leaving first and arriving
/// last.
void swapFiles(const fs::path& folder, const fs::path& staging, const std::vector<fs::path>& names);

bool hasUnsettledSwap(const fs::path& folder);
/// Completes or rolls back an interrupted swap, leaving all the old files or all the new. The folder must be locked.
void settleSwap(const fs::path& folder);

}  // namespace triptych::app
