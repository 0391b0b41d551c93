#pragma once

#include "app/flight/flight.h"
#include "app/import/photos/gcp_file.h"
#include "app/pipeline/plan/planned_edits.h"
#include "app/project/basemaps.h"
#include "app/project/project.h"
#include "app/settings/options.h"
#include "nav/job/input_error.h"
#include "nav/maps/terrain_map.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::nav {
class Basemap;
struct MapAidOptions;
}  // namespace triptych::nav

namespace triptych::app {

/// The aids, maps and options for a run of one flight, resolved from its settings and its data.
struct Plan {
  Aids aids;
  bool has_imu = false;
  std::vector<TimeSpan> denied;  ///< When GNSS is withheld, on the flight's clock.
  std::shared_ptr<const terrain::TerrainModel> terrain;
  std::optional<mosaic::MosaicOptions> mosaic;
  nav::UpdateMethod method;
  std::vector<nav::Triplet> triplets;  ///< As the user named them, not yet validated.
  PlannedEdits edits;
  std::optional<nav::ScanMethod> scan_method;  ///< Nothing unless the mosaic aid has sweeps and an IMU to work with.
  bool smooths = true;
  std::optional<nav::TerrainMethod> terrain_method;  ///< Nothing without the terrain aid.
  double terrain_sigma_m = 0;
  PlannedBasemap basemap;
  std::optional<nav::Geodetic>
      start;  ///< The rough place of the first frame, if the flight needs one. It has no height.
  std::optional<double> position_sigma_m;
  nav::LinkOptions link;
  std::vector<NamedTriplet> shared_triplets;  ///< All the project's triplets that span vehicles.
  bool is_in_shared_triplet = false;
  bool calibrates = true;
  bool tests_lenses = true;  ///< False if a calibration file was given.
  std::vector<SurveyedPoint> ground_points;
  double control_sigma_m = 0;
  mosaic::LibraryOptions library;
  Settings settings;  ///< For the settings that are used as they are.

  [[nodiscard]] bool uses(Aid aid) const { return aids.contains(aid); }
  /// Whether each frame is matched with those before it. The terrain aid needs that too, unless it runs the paper's
  /// two-frame method in the filter.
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
  [[nodiscard]] nav::MapAidOptions mapAids(const nav::Basemap* frames_on_basemap) const;
  /// The sigma of `start`, north and east (m).
  [[nodiscard]] double startSigma() const { return position_sigma_m.value_or(100); }
  /// The ground's height at a place: the terrain model's, or the declared level, or else the sea's.
  [[nodiscard]] double roughGroundAt(const Flight& flight, const nav::Geodetic& place) const;
  [[nodiscard]] bool knowsGround(const Flight& flight) const { return terrain || flight.ground_height_m; }
  [[nodiscard]] double roughGroundSigma(const Flight& flight) const { return knowsGround(flight) ? 20 : 1000; }
  /// Whether two or more of the flight's recorded positions may be used.
  [[nodiscard]] bool hasPositions(const Flight& flight) const;
  /// The intrinsics that self-calibration may test against their declared values.
  [[nodiscard]] nav::CalibrationFreedom freedomOf(const nav::Lens& lens, bool zooms) const;
  [[nodiscard]] bool isDenied(double t) const;
  /// Whether a frame's view is too narrow to show its range, so that the ground is taken where its telemetry names it.
  [[nodiscard]] bool restsOnNamedGround(const Flight& flight, int frame) const;
};

/// The error for a terrain model that covers no part of a track.
InputError missesFlight(const terrain::TerrainModel& model, const std::vector<nav::Geodetic>& track);

/// The aids that a flight and its project hold the data for. Here and below, `flight` is the project's flight in focus.
Aids availableAids(const Flight& flight, const Project& project);

/// Resolves the settings for a flight, and opens its maps. Throws `InputError` if they need data that it lacks.
Plan makePlan(const Flight& flight, const Project& project, Findings& findings);

}  // namespace triptych::app
