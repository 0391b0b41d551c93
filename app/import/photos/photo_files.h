#pragma once

#include "app/files/account.h"
#include "app/files/text_file.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// Whether its ending is that of an image that Triptych reads.
bool isImageName(const fs::path& file);

/// The images in a folder and its subfolders, in order of path. Hidden files, masks and Triptych's own maps are passed
/// over.
std::vector<fs::path> findPhotos(const fs::path& folder);

/// Drops files that repeat another byte for byte, and names them. The one with the shortest path stays.
void dropCopies(std::vector<fs::path>& files, const fs::path& folder, Findings& findings, Account& account);

}  // namespace triptych::app
