#pragma once

#include "app/import/recordings/recording.h"
#include "mosaic/keyframes/keyframe_chooser.h"

namespace triptych::app {

/// What is known of a camera's clock.
struct CameraClock {
  bool takes_photos = false;
  bool has_times = true;                ///< Otherwise only the frames' order is known.
  std::optional<double> date_at_zero;   ///< Counted as UTC is, but perhaps in local time.
  std::vector<nav::GnssFix> positions;  ///< Its own, on that clock.
  std::function<std::vector<mosaic::ImageTurn>()> turns;
};

/// Puts the frames on their log's clock: by the settings' offset, by triggers, by positions, by how the images turn, or
/// by the date, whichever first settles it. Says which, and returns the offset. Throws `InputError` if none does.
double pairWithLog(const CameraClock& clock, const Settings& settings, Recording& recording);

}  // namespace triptych::app
