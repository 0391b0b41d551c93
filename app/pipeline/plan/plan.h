#pragma once

#include "app/flight/flight.h"
#include "app/import/photos/gcp_file.h"
#include "app/pipeline/plan/planned_edits.h"
#include "app/project/project.h"
#include "app/settings/options.h"
#include "mosaic/image/map_image.h"
#include "nav/job/input_error.h"
#include "nav/maps/terrain_map.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {

/// What a run of one flight may use.
struct Plan {
  Aids aids;
  bool has_imu = false;
  std::vector<TimeSpan> denied;  ///< On the flight's clock.
  std::shared_ptr<const terrain::TerrainModel> terrain;
  std::optional<mosaic::MosaicOptions> mosaic;
  nav::UpdateMethod method;
  std::vector<nav::Triplet> triplets;  ///< As they were named, sound or not.
  PlannedEdits edits;
  std::optional<nav::ScanMethod> scan_method;  ///< Nothing unless the mosaic aid has sweeps and an IMU to work with.
  bool smooths = true;
  std::optional<nav::TerrainMethod> terrain_method;  ///< Nothing without the terrain aid.
  double terrain_sigma_m = 0;
  std::shared_ptr<const mosaic::MapImage> basemap;
  std::optional<double> basemap_sigma_m;
  std::optional<double> position_sigma_m;
  nav::LinkOptions link;
  std::vector<NamedTriplet> shared_triplets;  ///< All the project's that join vehicles.
  bool is_in_shared_triplet = false;
  bool calibrates = true;
  bool tests_lenses = true;  ///< Not if a calibration was given for them.
  std::vector<SurveyedPoint> ground_points;
  double control_sigma_m = 0;
  mosaic::LibraryOptions library;
  Settings settings;  ///< For those that need no fitting to the flight.

  [[nodiscard]] bool uses(Aid aid) const { return aids.contains(aid); }
  /// Whether each frame is matched with those before it. The terrain aid needs that, bar the paper's in a filter.
  [[nodiscard]] bool followsFrames() const {
    return uses(Aid::kSequential) || uses(Aid::kMosaic) ||
           (terrain_method && (terrain_method == nav::TerrainMethod::kTracks || !has_imu));
  }
  [[nodiscard]] bool cooperates() const { return has_imu && (uses(Aid::kCooperative) || is_in_shared_triplet); }
  [[nodiscard]] bool usesImages() const {
    return followsFrames() || uses(Aid::kLoop) || uses(Aid::kTerrain) || !triplets.empty() || cooperates() ||
           (has_imu && !ground_points.empty());
  }
  [[nodiscard]] std::optional<nav::TerrainMap> terrainMap() const;
  /// The parts of a lens that are to be tested against their declared values.
  [[nodiscard]] nav::CalibrationFreedom freedomOf(const nav::Lens& lens, bool zooms) const;
  [[nodiscard]] bool isDenied(double t) const;
};

/// What to throw for a terrain model that lies under none of a track.
InputError missesFlight(const terrain::TerrainModel& model, const std::vector<nav::Geodetic>& track);

/// The aids that a flight and its project hold the data for. Here and below, it is the one in focus.
Aids availableAids(const Flight& flight, const Project& project);

/// Fits settings to a flight, and opens its maps. Throws `InputError` for what the flight cannot give.
Plan makePlan(const Flight& flight, const Project& project, Findings& findings);

}  // namespace triptych::app
