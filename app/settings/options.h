#pragma once

#include <filesystem>
#include <functional>
#include <set>

#include "app/settings/annotations.h"
#include "app/settings/edits.h"
#include "app/settings/setting_table.h"
#include "app/settings/vehicle_names.h"
#include "mosaic/global/global_mosaic.h"
#include "mosaic/library/library_options.h"
#include "nav/aids/registry.h"
#include "nav/papers/constraints.h"
#include "nav/papers/scan_method.h"
#include "nav/papers/terrain_method.h"
#include "nav/tracks/triplet.h"
#include "nav/tracks/update_method.h"
#include "terrain/raster/raster_reference.h"

namespace triptych::app {

using nav::Aid;
using nav::Aids;
using nav::nameOf;

/// These throw an `InputError` that names `place`.
Aids parseAids(const std::string& list, const std::string& place);
nav::Constraint parseConstraint(const std::string& name, const std::string& place);
nav::ScanMethod parseScanMethod(const std::string& name, const std::string& place);
nav::TerrainMethod parseTerrainMethod(const std::string& name, const std::string& place);
/// Whether an update's participants are corrected, and not only the querying vehicle.
bool parseCorrected(const std::string& name, const std::string& place);
/// Parses "A,B,C", in any order. It does not check that the frames exist or differ.
nav::Triplet parseTriplet(const std::string& text, const std::string& place);

std::string toText(const nav::Triplet& frames);

/// Seconds from the flight's start.
struct TimeSpan {
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
};

/// From "60:120", "60:" or ":120". Throws an `InputError` that names `place`.
TimeSpan parseSpan(const std::string& text, const std::string& place);

/// The settings, parsed into typed values.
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
  std::vector<nav::MapPin> pins;
  std::optional<nav::Geodetic> start;  ///< With no height.
  nav::ScanMethod scan_method = nav::ScanMethod::kTracks;
  nav::TerrainMethod terrain_method = nav::TerrainMethod::kTracks;
  std::vector<NamedTriplet> shared_triplets;
  nav::LinkOptions link;
  mosaic::LibraryOptions library;
  std::vector<Annotation> annotations;
};

/// Throws `InputError`.
Options parseSettings(const Settings& settings, const PlaceOfSetting& place_of = std::identity());

}  // namespace triptych::app
