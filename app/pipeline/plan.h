#pragma once

#include "app/flight/flight.h"
#include "app/pipeline/planned_edits.h"
#include "app/project/settings.h"
#include "nav/job/input_error.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {

/// What a run of one flight may use.
struct Plan {
  Aids aids;
  std::vector<TimeSpan> denied;  ///< On the flight's clock.
  std::shared_ptr<const terrain::TerrainModel> terrain;
  std::optional<mosaic::MosaicOptions> mosaic;
  nav::UpdateMethod method;
  std::vector<nav::Triplet> triplets;  ///< As they were named, sound or not.
  PlannedEdits edits;
  std::optional<nav::ScanMethod> scan_method;  ///< Nothing unless the mosaic aid has sweeps and an IMU to work with.
  bool smooths = true;

  [[nodiscard]] bool uses(Aid aid) const { return aids.contains(aid); }
  /// Whether each frame is matched with those before it.
  [[nodiscard]] bool followsFrames() const { return uses(Aid::kSequential) || uses(Aid::kMosaic); }
  [[nodiscard]] bool usesImages() const { return followsFrames() || uses(Aid::kLoop) || !triplets.empty(); }
  [[nodiscard]] bool isDenied(double t) const;
};

/// What to throw for a terrain model that lies under none of a track.
InputError missesFlight(const terrain::TerrainModel& model, const std::vector<nav::Geodetic>& track);

/// The aids that a flight holds the data for.
Aids availableAids(const Flight& flight);

/// Fits settings to a flight, and opens its terrain model. Throws `InputError` for what the flight cannot give.
Plan makePlan(const Flight& flight, const Settings& settings, Findings& findings);

}  // namespace triptych::app
