#pragma once

#include <span>

#include "app/formats/streams.h"
#include "app/settings/options.h"
#include "mosaic/keyframes/keyframe_chooser.h"

/// Ways to find what must be added to a camera's times to give a log's. Each gives nothing unless one offset stands
/// out.
namespace triptych::app {

/// The trigger that a photo at this time is of, allowing for times in whole seconds.
std::optional<double> triggerNear(std::span<const double> triggers, double t);

/// By the rhythm of the photos, some of which may be missing, as may some triggers.
std::optional<double> offsetByTriggers(std::span<const double> times, std::span<const double> triggers);

std::optional<double> offsetByPositions(std::span<const nav::GnssFix> own, std::span<const nav::GnssFix> logged,
                                        const TimeSpan& offsets);

/// Against the turn about the line of sight that the log's gimbal, gyros or attitudes give.
std::optional<double> offsetByTurns(std::span<const mosaic::ImageTurn> turns, const Streams& streams,
                                    const Quaterniond& body_from_camera, const TimeSpan& offsets);

}  // namespace triptych::app
