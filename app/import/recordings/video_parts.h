#pragma once

#include "app/flight/flight.h"
#include "app/settings/settings.h"
#include "app/video/video_facts.h"

namespace triptych::app {

/// One file of a video, which a camera may have split into several.
struct VideoPart {
  fs::path file;
  VideoFacts facts;
  Streams telemetry;   ///< From its KLV, subtitles or GPMF, on its own clock.
  std::string source;  ///< Which of those, for display. Empty if it has none.
  double start_s = 0;  ///< From the first part's first frame.
};

/// Throws `InputError`.
VideoPart readVideoPart(const fs::path& file, const Settings& settings);

/// The files in the order of their recording. None unless each takes up where the one before ends, as their clocks
/// show, or else their pictures. Throws `InputError`.
std::vector<VideoPart> partsOfOneVideo(std::vector<fs::path> files, const Settings& settings);

}  // namespace triptych::app
