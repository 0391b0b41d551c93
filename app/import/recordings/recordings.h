#pragma once

#include "app/import/recordings/import_job.h"
#include "app/import/recordings/log_files.h"

/// Importers of videos, bags and logs. They throw `InputError`.
namespace triptych::app {

/// Navigation data, if any, comes from the video's KLV, its subtitles, or the settings' log.
Flight readVideo(const fs::path& file, const ImportJob& job);
/// One ROS 1 bag or MCAP file, or the parts of one in order.
Flight readBags(const std::vector<fs::path>& files, const ImportJob& job);
/// A folder of photos with the settings' log.
Flight readPhotosWithLog(const fs::path& folder, const ImportJob& job);

bool isKitti(const fs::path& folder);
Flight readKitti(const fs::path& folder, const ImportJob& job);

/// The files directly in a folder that may be recordings, in order of name.
std::vector<fs::path> recordingsIn(const fs::path& folder);
/// One file, or a folder of files that belong together.
Flight readLooseFiles(const fs::path& input, const ImportJob& job);

}  // namespace triptych::app
