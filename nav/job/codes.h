#pragma once

#include "nav/job/phrase.h"

/// The codes that other code acts on. Any other is a literal where it is raised.
namespace triptych {

/// Metadata that a recording lacks, but that a log or a calibration may still supply.
constexpr Code kNoTimeTags = "no-time-tags";
constexpr Code kNoPositionTags = "no-position-tags";
constexpr Code kNoAltitudeTags = "no-altitude-tags";
constexpr Code kNoAttitudeTags = "no-attitude-tags";
constexpr Code kNoAltitudeDatum = "no-altitude-datum";
constexpr Code kNoFocalLength = "no-focal-length";

/// Findings that the main window reports after an edit.
constexpr Code kTripletRefused = "triplet-refused";
constexpr Code kTripletWeak = "triplet-weak";
constexpr Code kInputsChanged = "inputs-changed";
constexpr Code kFlightDiffers = "flight-differs";
constexpr Code kResultsRemoved = "results-removed";
constexpr Code kRivalEditsKept = "rival-edits-kept";

constexpr Code kDatumNotSupported = "datum-not-supported";

/// The frames turn far less than the gyros do.
constexpr Code kFramesStabilised = "frames-stabilised";

/// An optional part of a job has failed.
constexpr Code kNoNavigation = "no-navigation";

/// Errors that an option can override, so the main window offers to do so.
constexpr Code kChecksumsWrong = "checksums-wrong";
constexpr Code kFilesInTheWay = "files-in-the-way";

}  // namespace triptych
