#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "nav/aids/sensor/sensor_module.h"
#include "nav/filter/aid.h"

/// Every aid, once. The options, the plan of a run, the filter, the factor graph and the window all read this table.
namespace triptych::nav {

using Aids = std::set<Aid>;

/// What decides the aids that a flight can use.
struct FlightContents {
  const Readings& readings;
  bool has_imu = false;
  bool has_positions = false;  ///< Fixes, or the frames' own.
  std::size_t frames = 0;
  bool scans = false;
  bool has_terrain = false;
  bool has_basemap = false;
  bool is_in_group = false;
};

struct AidEntry {
  /// How `--skip-update` names one of its updates.
  enum class Naming { kByTime, kByFrame, kByLastFrame, kByTriplet };

  Aid aid;
  const char* name;  ///< In options and in `updates.csv`.
  Naming naming;
  const char* label = "";  ///< This and the next are for the window.
  const char* help = "";
  const char* needs = "";   ///< In words: "two frames".
  const char* remedy = "";  ///< For a sensor that keeps contradicting the IMU.
  /// Null for an aid that is always on, and that `--aid` does not name.
  bool (*is_available)(const FlightContents&) = nullptr;
  const SensorModule* sensor = nullptr;  ///< Null for one that acts on frames: `ImageAids` applies those.
  bool holds_track = true;               ///< Whether it checks the drift across the ground.

  [[nodiscard]] bool isChosen() const { return is_available != nullptr; }
};

std::span<const AidEntry> aidRegistry();
const AidEntry& entryOf(Aid aid);

std::string nameOf(Aid aid);
std::optional<Aid> aidNamed(std::string_view name);
/// As `--aid` takes them.
std::string nameOf(const Aids& aids);

/// Those that `--aid` may name, and those of them that a flight has the data for.
Aids choosableAids();
Aids availableAids(const FlightContents& flight);

/// Takes out the readings that `is_dropped` picks.
void dropReadings(Readings& readings, const std::function<bool(Aid aid, double t)>& is_dropped);
std::map<Aid, std::unique_ptr<SensorAid>> sensorAidsFor(const Readings& readings, const SensorOptions& options = {});

struct FactorGraph;
void addSensorFactors(FactorGraph& graph, const Readings& readings, std::size_t chain);

}  // namespace triptych::nav
