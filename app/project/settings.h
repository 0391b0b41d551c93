#pragma once

#include <filesystem>
#include <functional>
#include <set>

#include "app/project/edits.h"
#include "app/project/vehicle_names.h"
#include "mosaic/global/global_mosaic.h"
#include "nav/constraints/update_method.h"
#include "nav/fixes/terrain_method.h"
#include "nav/loops/triplet.h"
#include "nav/scan/scan_method.h"
#include "terrain/raster/raster_reference.h"

namespace triptych::app {

/// A run's settings as their user gave them. Each is an option of `triptych run`; an empty one is at its default.
struct Settings {
  std::string aid;
  std::vector<std::string> deny_gnss;
  std::vector<std::filesystem::path> dtm;
  std::string dtm_heights;
  std::string dtm_unit;
  std::string dtm_crs;
  std::optional<double> gsd_m;
  std::string crs;
  bool mosaic = true;
  bool smooth = true;
  std::optional<int> threads;
  std::string constraint;
  std::optional<int> iterations;
  std::vector<std::string> triplets;
  std::filesystem::path camera;
  std::optional<double> focal_px;
  std::string boundary;
  std::vector<int> skip_frames;
  std::vector<std::string> skip_updates;
  std::vector<std::string> tie_points;
  std::vector<std::string> drop_points;
  std::string scan_method;
  std::string terrain_method;
  std::optional<double> dtm_sigma_m;
  std::filesystem::path basemap;
  std::optional<double> basemap_sigma_m;
  std::filesystem::path poses;
  std::string poses_crs;
  std::optional<double> position_sigma_m;
  std::vector<std::string> shared_triplets;  ///< Those of `--triplet` that name vehicles.
  std::optional<double> link_range_m;
  std::optional<double> link_delay_s;
  std::optional<double> link_loss;
  std::optional<double> query_every_s;
  std::string correct;
  bool calibrate = true;
  bool layers = false;
  std::filesystem::path gcp;
  std::string gcp_heights;
  std::optional<double> gcp_sigma_m;
  std::vector<std::string> check_points;
  std::vector<std::string> marks;
  std::filesystem::path log;
  std::optional<double> log_offset_s;
  std::vector<std::string> topics;
  std::optional<double> overlap;
  bool checksums = true;
  bool imu = true;
  bool mask = true;

  bool operator==(const Settings&) const = default;
};

enum class Aid { kGnss, kSequential, kLoop, kMosaic, kTerrain, kBasemap, kCooperative };
using Aids = std::set<Aid>;

std::string nameOf(Aid aid);
/// Whether updates of this kind are fixes against a map.
bool isFix(const std::string& kind);
/// As `--aid` takes them.
std::string nameOf(const Aids& aids);

constexpr int kMostIterations = 100;

/// These throw an `InputError` that names `place`.
Aids parseAids(const std::string& list, const std::string& place);
nav::Constraint parseConstraint(const std::string& name, const std::string& place);
nav::ScanMethod parseScanMethod(const std::string& name, const std::string& place);
nav::TerrainMethod parseTerrainMethod(const std::string& name, const std::string& place);
/// Whether an update's participants are corrected, and not only the querying vehicle.
bool parseCorrected(const std::string& name, const std::string& place);
/// From "A,B,C", in any order. Whether the frames exist and differ is for the flight to say.
nav::Triplet parseTriplet(const std::string& text, const std::string& place);

std::string toText(const nav::Triplet& frames);

/// Seconds from the flight's start.
struct TimeSpan {
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
};

/// What the settings mean.
struct Options {
  std::optional<Aids> aids;
  std::vector<TimeSpan> denied;
  terrain::Declared terrain;
  mosaic::MosaicOptions mosaic;
  nav::UpdateMethod method;
  std::vector<nav::Triplet> triplets;
  std::set<int> frames_off;
  std::vector<UpdateName> updates_off;
  mosaic::PointEdits points;
  nav::ScanMethod scan_method = nav::ScanMethod::kTracks;
  nav::TerrainMethod terrain_method = nav::TerrainMethod::kTracks;
  std::vector<NamedTriplet> shared_triplets;
  nav::LinkOptions link;
};

/// Where a setting came from, for messages, given its option's name such as "--gsd".
using PlaceOfSetting = std::function<std::string(const std::string& option)>;

/// Throws `InputError`.
Options parseSettings(const Settings& settings, const PlaceOfSetting& place_of = std::identity());

}  // namespace triptych::app
