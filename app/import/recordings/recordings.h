#pragma once

#include "app/import/recordings/import_job.h"
#include "app/import/recordings/log_files.h"
#include "app/import/recordings/video_parts.h"

/// Importers of videos, bags and logs. They throw `InputError`.
namespace triptych::app {

/// Navigation data, if any, comes from the video's own telemetry, or from the settings' log.
Flight readVideo(const std::vector<VideoPart>& parts, const ImportJob& job);
/// One bag, or the parts of one in order.
Flight readBags(const std::vector<fs::path>& files, const ImportJob& job);
/// A folder of photos with the settings' log.
Flight readPhotosWithLog(const fs::path& folder, const ImportJob& job);

bool isKitti(const fs::path& folder);
Flight readKitti(const fs::path& folder, const ImportJob& job);

/// The files directly in a folder that may be recordings, in order of name.
std::vector<fs::path> recordingsIn(const fs::path& folder);
/// The folder of which the paths are all the videos, if they are the parts of one.
std::optional<fs::path> folderOfSplitVideo(const std::vector<fs::path>& paths);
/// One file, or a folder of files that belong together.
Flight readLooseFiles(const fs::path& input, const ImportJob& job);

}  // namespace triptych::app
