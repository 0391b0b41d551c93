#include "nav/aids/registry.h"

#include <algorithm>
#include <array>

#include "nav/aids/barometer/barometer_aid.h"
#include "nav/aids/gnss/gnss_aid.h"
#include "nav/aids/zero_velocity/zero_velocity_aid.h"
#include "nav/filter/sensor_aid.h"
#include "nav/graph/factor_graph.h"

namespace triptych::nav {
namespace {

using enum AidEntry::Naming;

// clang-format off
constexpr std::array kAidRows{
    AidEntry{Aid::kGnss, "gnss", kByTime, "GNSS", "Use the recorded positions", "GNSS positions",
             "Check the fixes' sigmas and clock, the antenna's lever arm, the initial state, and the IMU's declared errors",
             [](const FlightContents& flight) { return flight.has_positions; }, &kGnssModule},
    AidEntry{Aid::kSequential, "sequential", kByFrame, "Images",
             "Hold the drift by matching each frame with those before it", "two frames", "",
             [](const FlightContents& flight) { return flight.frames >= 2; }},
    AidEntry{Aid::kLoop, "loop", kByTriplet, "Loops", "Find ground that was seen before, and close loops on it",
             "three frames", "", [](const FlightContents& flight) { return flight.frames >= 3; }},
    AidEntry{Aid::kMosaic, "mosaic", kByFrame, "Scan",
             "For a gimbal that scans: make temporary mosaics, and match across the sweeps",
             "an IMU and a gimbal that scans", "",
             [](const FlightContents& flight) { return flight.scans && flight.has_imu; }},
    AidEntry{Aid::kTerrain, "terrain", kByLastFrame, "Terrain",
             "Fix the position by the relief that the frames show, against the terrain model",
             "a terrain model and two frames", "",
             [](const FlightContents& flight) { return flight.has_terrain && flight.frames >= 2; }},
    AidEntry{Aid::kBasemap, "basemap", kByLastFrame, "Basemap", "Fix the position by finding the frames on the basemap",
             "a basemap and a frame", "",
             [](const FlightContents& flight) { return flight.has_basemap && flight.frames >= 1; }},
    AidEntry{Aid::kCooperative, "cooperative", kByLastFrame, "Other vehicles",
             "Ask other vehicles for their frames of this ground, and answer when they ask",
             "several flights with IMUs and frames", "",
             [](const FlightContents& flight) { return flight.is_in_group && flight.has_imu && flight.frames >= 1; }},
    AidEntry{Aid::kBarometer, "barometer", kByTime, "Barometer", "Hold the height by the air's pressure",
             "an IMU and a barometer's readings", "Check the barometer's clock and its declared errors",
             [](const FlightContents& flight) { return flight.has_imu && !flight.readings.pressure_altitudes.empty(); },
             &kBarometerModule, false},
    AidEntry{.aid = Aid::kZeroVelocity, .name = "rest", .naming = kByTime, .sensor = &kZeroVelocityModule,
             .holds_track = false},
};
// clang-format on

static_assert(std::ranges::all_of(kAidRows, [](const AidEntry& row) {
  return &row == &kAidRows[static_cast<std::size_t>(row.aid)];
}));

}  // namespace

std::span<const AidEntry> aidRegistry() {
  return kAidRows;
}

const AidEntry& entryOf(Aid aid) {
  return kAidRows.at(static_cast<std::size_t>(aid));
}

std::string nameOf(Aid aid) {
  return entryOf(aid).name;
}

std::optional<Aid> aidNamed(std::string_view name) {
  const auto* found = std::ranges::find(kAidRows, name, &AidEntry::name);
  return found == kAidRows.end() ? std::nullopt : std::optional(found->aid);
}

std::string nameOf(const Aids& aids) {
  std::string list;
  for (const Aid aid : aids) list += (list.empty() ? "" : ",") + nameOf(aid);
  return list.empty() ? "none" : list;
}

Aids choosableAids() {
  Aids aids;
  for (const AidEntry& row : kAidRows) {
    if (row.isChosen()) aids.insert(row.aid);
  }
  return aids;
}

Aids availableAids(const FlightContents& flight) {
  Aids aids = choosableAids();
  std::erase_if(aids, [&](Aid aid) { return !entryOf(aid).is_available(flight); });
  return aids;
}

void dropReadings(Readings& readings, const std::function<bool(Aid aid, double t)>& is_dropped) {
  for (const AidEntry& row : kAidRows) {
    if (row.sensor != nullptr) row.sensor->drop(readings, [&](double t) { return is_dropped(row.aid, t); });
  }
}

SensorAids sensorAidsFor(const Readings& readings, const SensorOptions& options) {
  SensorAids aids;
  for (const AidEntry& row : kAidRows) {
    if (row.sensor != nullptr) aids[row.aid] = row.sensor->for_filter(readings, options);
  }
  return aids;
}

void addSensorFactors(FactorGraph& graph, const Readings& readings, std::size_t chain) {
  for (const AidEntry& row : kAidRows) {
    if (row.sensor != nullptr) graph.aids.push_back(row.sensor->for_graph(readings, chain));
  }
}

}  // namespace triptych::nav
