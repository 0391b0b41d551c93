#pragma once

#include "app/files/text_file.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// Makes a video of a simulated flight's frames, with subtitles beside it as a DJI aircraft writes them. Throws `Error`
/// or `Cancelled`.
void writeAsVideo(const fs::path& flight_folder, const fs::path& file, Progress& progress);

}  // namespace triptych::app
