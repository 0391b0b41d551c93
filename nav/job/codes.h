#pragma once

#include "nav/job/phrase.h"

/// The codes that other code acts on. Any other is a literal where it is raised.
namespace triptych {

/// What a recording lacks, and a log or a calibration may yet supply.
constexpr Code kNoTimeTags = "no-time-tags";
constexpr Code kNoPositionTags = "no-position-tags";
constexpr Code kNoAltitudeTags = "no-altitude-tags";
constexpr Code kNoAttitudeTags = "no-attitude-tags";
constexpr Code kNoAltitudeDatum = "no-altitude-datum";
constexpr Code kNoFocalLength = "no-focal-length";

/// What the window tells of after an edit.
constexpr Code kTripletRefused = "triplet-refused";
constexpr Code kTripletWeak = "triplet-weak";
constexpr Code kInputsChanged = "inputs-changed";
constexpr Code kFlightDiffers = "flight-differs";
constexpr Code kResultsRemoved = "results-removed";
constexpr Code kRivalEditsKept = "rival-edits-kept";

/// A part of a job that the whole can do without.
constexpr Code kNoNavigation = "no-navigation";

/// What the window asks about, as an option overcomes it.
constexpr Code kChecksumsWrong = "checksums-wrong";
constexpr Code kFilesInTheWay = "files-in-the-way";

}  // namespace triptych
