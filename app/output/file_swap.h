#pragma once

#include <filesystem>
#include <vector>

namespace triptych::app {

namespace fs = std::filesystem;

/// Gives each of `names` in a folder the file that `staging` has for it, or none, all in one instant. The folder must
/// be locked, and `staging` within it.
///
/// One rename cannot move several files. So each name first becomes a link to its old file, by way of one shared link.
/// Renaming that one turns them all to the new files, which then take the links' places. A file system without links
/// has the old files moved out and the new moved in, with the last name going first and coming last.
void swapFiles(const fs::path& folder, const fs::path& staging, const std::vector<fs::path>& names);

bool hasUnsettledSwap(const fs::path& folder);
/// Ends a swap that was killed, leaving the old files or the new. The folder must be locked.
void settleSwap(const fs::path& folder);

}  // namespace triptych::app
