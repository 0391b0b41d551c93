#pragma once

#include <span>

#include "app/formats/streams.h"
#include "app/settings/options.h"
#include "mosaic/keyframes/keyframe_chooser.h"

/// Estimators of the time offset that must be added to a camera's clock to give a log's. Each returns nothing unless
/// one offset is clearly the best.
namespace triptych::app {

/// The time of the trigger that took a photo at `t`, allowing for photo times rounded to whole seconds.
std::optional<double> triggerNear(std::span<const double> triggers, double t);

/// Matches the pattern of intervals between photos to that between triggers. Some of either may be missing.
std::optional<double> offsetByTriggers(std::span<const double> times, std::span<const double> triggers);

std::optional<double> offsetByPositions(std::span<const nav::GnssFix> own, std::span<const nav::GnssFix> logged,
                                        const TimeSpan& offsets);

/// Matches the images' rotation about the line of sight to that given by the log's gimbal, gyros or attitudes.
std::optional<double> offsetByTurns(std::span<const mosaic::ImageTurn> turns, const Streams& streams,
                                    const Quaterniond& body_from_camera, const TimeSpan& offsets);

}  // namespace triptych::app
