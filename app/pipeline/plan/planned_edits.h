#pragma once

#include "app/flight/flight.h"
#include "app/settings/options.h"
#include "nav/tracks/switched_off.h"

namespace triptych::app {

/// The reason that is recorded for a frame or an update that the analyst has taken out.
constexpr const char* kSwitchedOff = "it was switched off";

/// An analyst's edits, resolved and checked against a flight.
struct PlannedEdits {
  std::set<int> frames_off;
  nav::SwitchedOff image_updates_off;
  std::set<int> queries_off;               ///< Frames for which no cooperative query is sent.
  std::vector<nav::UpdateRecord> records;  ///< One for each update that is switched off.
  mosaic::PointEdits points;
  std::vector<nav::MapPin> pins;

  /// For the updates that have no frames. `t` is on the flight's clock.
  [[nodiscard]] bool isOff(nav::Aid kind, double t) const;
};

/// Throws `InputError` for an edit of something that the flight lacks.
PlannedEdits planEdits(const Flight& flight, const Options& options);

}  // namespace triptych::app
