#pragma once

#include "app/import/recordings/recording.h"
#include "mosaic/keyframes/keyframe_chooser.h"

namespace triptych::app {

/// What is known of a camera's clock.
struct CameraClock {
  bool takes_photos = false;
  bool has_times = true;                ///< Otherwise only the frames' order is known.
  std::optional<double> date_at_zero;   ///< Unix time at the clock's zero, but perhaps in the local time zone.
  std::vector<nav::GnssFix> positions;  ///< The camera's own positions, timed on its clock.
  std::function<std::vector<mosaic::ImageTurn>()> turns;
  bool is_exact = false;  ///< Whether a receiver has timed the frames, in UTC.
};

/// Synchronises the frames to the log's clock with the first of these that succeeds: the settings' offset, exact times,
/// triggers, positions, image rotation, or the date. Reports which, and returns the offset (s). Throws `InputError` if
/// all fail.
double pairWithLog(const CameraClock& clock, const Settings& settings, Recording& recording);

}  // namespace triptych::app
