#pragma once

#include "app/files/text_file.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// The images in a folder and its subfolders, in order of path. Hidden files and Triptych's own maps are passed
/// over.
std::vector<fs::path> findPhotos(const fs::path& folder);

/// Drops files that repeat another byte for byte, and names them. The one with the shortest path stays.
void dropCopies(std::vector<fs::path>& files, const fs::path& folder, Findings& findings);

}  // namespace triptych::app
