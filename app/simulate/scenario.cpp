#include "app/simulate/scenario.h"

#include <map>

#include <fmt/core.h>

#include "app/settings/vehicle_names.h"
#include "app/simulate/real_ground.h"
#include "nav/geometry/rotation.h"
#include "nav/job/draws.h"
#include "nav/sensors/gnss_errors.h"
#include "nav/simulation/simulated_barometer.h"

namespace triptych::app {
namespace {

constexpr double kLongestFlight = 6 * 3600;  // s

const std::map<std::string, std::string>& builtInTexts() {
  static const std::map<std::string, std::string> texts{
#include "built_in_scenarios.inc"
  };
  return texts;
}

nav::FlightPlan readTrajectorySection(const YamlMap& section) {
  nav::FlightPlan plan{readPosition(section), section.number("speed_m_s", {0, 1000}),
                       radians(section.numberOr("heading_deg", 0, {-360, 360})),
                       radians(section.numberOr("rocking_deg", 0, {0, 30}))};
  for (const YamlMap& leg : section.maps("legs")) {
    const double seconds = leg.number("seconds", {1, kLongestFlight});
    plan.legs.push_back({seconds, radians(leg.numberOr("turn_deg", 0, {-90 * seconds, 90 * seconds})),
                         leg.numberOr("climb_m", 0, {-100 * seconds, 100 * seconds})});
  }
  const std::vector<nav::Leg> lap = plan.legs;
  const int laps = section.has("laps") ? section.wholeNumber("laps", {1, 1000}) : 1;
  for (int i = 1; i < laps; ++i) plan.legs.insert(plan.legs.end(), lap.begin(), lap.end());
  if (plan.duration() > kLongestFlight)
    throw InputError("past-limit", section.placeOf("legs"), "the flight lasts over six hours", "Shorten its legs");
  return plan;
}

void readCamera(const YamlMap& section, Scenario& scenario) {
  scenario.camera = readCameraSection(section);
  scenario.frame_rate_hz = section.number("rate_hz", {0.01, 60});
  nav::GimbalPlan& gimbal = scenario.gimbal;
  gimbal.rest = {radians(section.numberOr("pan_deg", 0, {-90, 90})),
                 radians(section.numberOr("tilt_deg", 0, {-90, 90}))};
  if (section.has("scan_limit_deg")) gimbal.scan_limit = radians(section.number("scan_limit_deg", {0.01, 80}));
  if (section.has("aim_at_m")) {
    if (gimbal.scan_limit)
      throw InputError("keys-conflict", section.placeOf("aim_at_m"), "a camera cannot both scan and aim at one point",
                       "Keep one");
    const std::vector<double> north_east = section.numbers("aim_at_m", 2, 2);
    gimbal.aim = Vector3d(north_east[0], north_east[1], scenario.plan.start.height_m - scenario.ground.height_m);
  }
  if (section.has("zoom")) scenario.zooms = section.numbers("zoom", 1, 100);
  if (std::ranges::min(scenario.zooms) < 1 || std::ranges::max(scenario.zooms) > 100)
    throw InputError("out-of-range", section.placeOf("zoom"), "a zoom lies outside 1 to 100",
                     "Describe the camera at its widest");
  scenario.zoom_every_s = section.numberOr("zoom_every_s", scenario.zoom_every_s, {0.01, kLongestFlight});
  scenario.image_noise = section.numberOr("noise_grey_levels", 2, {0, 100});
}

/// Real maps have given their defaults already.
void readGround(const YamlMap& section, Scenario& scenario) {
  mosaic::LandscapeOptions& ground = scenario.ground;
  if (!ground.heights || section.has("height_m")) ground.height_m = section.number("height_m", {-400, 8000});
  if (!ground.picture || section.has("gsd_m")) ground.gsd_m = section.number("gsd_m", {0.001, 100});
  ground.relief_m = section.numberOr("relief_m", 0, {0, 4000});
  ground.contrast = section.numberOr("contrast", 1, {0, 1});
  if (scenario.plan.start.height_m <= ground.height_m + ground.relief_m / 2)
    throw InputError("ground-reaches-aircraft", section.placeOf("height_m"), "the ground reaches the aircraft",
                     "Lower it, or raise the trajectory");
}

void readImu(const YamlMap& section, Scenario& scenario) {
  scenario.imu = readImuSection(section, !scenario.has_sensor_faults);
  scenario.imu_rate_hz = section.number("rate_hz", {10, 2000});
}

/// The sections that may be left out.
void readAiding(const YamlMap& yaml, Scenario& scenario) {
  if (yaml.has("gnss")) {
    const YamlMap gnss = yaml.map("gnss");
    scenario.gnss = {gnss.number("rate_hz", {0.01, 100}), gnss.number("sigma_h_m", {1e-3, 1e3}),
                     gnss.number("sigma_v_m", {1e-3, 1e3})};
    if (gnss.has("lever_arm_m")) scenario.gnss->lever_arm = gnss.vector("lever_arm_m");
    scenario.gnss->lasts =
        scenario.has_sensor_faults && scenario.gnss->sigma_h_m >= nav::GnssErrors::kCarrierPhaseSigma;
  }
  if (yaml.has("barometer")) scenario.barometer = readBarometerSection(yaml.map("barometer"));
  if (yaml.has("initial")) scenario.initial = readInitialSigmas(yaml.map("initial"));
}

void readVehiclePath(const YamlMap& entry, Scenario& vehicle) {
  nav::FlightPlan& plan = vehicle.plan;
  const double duration = plan.duration();
  if (entry.has("trajectory")) plan = readTrajectorySection(entry.map("trajectory"));
  if (std::abs(plan.duration() - duration) > 1e-6)
    throw InputError("durations-differ", entry.placeOf("trajectory"), "it lasts otherwise than the scenario's own",
                     phrase("Give its legs {:g} s in all", duration));
  if (entry.has("heading_deg")) plan.heading = radians(entry.number("heading_deg", {-360, 360}));
  if (entry.has("start_m")) {
    const Vector3d shift = entry.vector("start_m");
    if (shift.norm() > 1e6)
      throw InputError("past-limit", entry.placeOf("start_m"), "it is over 1,000 km", "Give metres");
    const double height_m = plan.start.height_m + shift.z();
    plan.start = nav::WorldFrame(plan.start).fromPlan(shift.head<2>());
    plan.start.height_m = height_m;
  }
  if (plan.start.height_m <= vehicle.ground.height_m + vehicle.ground.relief_m / 2)
    throw InputError("ground-reaches-aircraft", entry.placeOf("start_m"), "the ground reaches the aircraft",
                     "Raise it");
}

Scenario readVehicle(const YamlMap& entry, Scenario vehicle, const std::vector<std::string>& earlier) {
  vehicle.name = entry.text("name");
  if (const std::string free = vehicleNameFor(vehicle.name, earlier); free != vehicle.name)
    throw InputError("invalid-vehicle-name", entry.placeOf("name"),
                     phrase("\"{}\" is taken, or cannot name a folder", vehicle.name), phrase("Give {}", free));
  readVehiclePath(entry, vehicle);
  if (entry.has("imu")) readImu(entry.map("imu"), vehicle);
  readAiding(entry, vehicle);
  if (entry.has("camera")) {
    vehicle.gimbal = {};
    vehicle.zooms = {1};
    readCamera(entry.map("camera"), vehicle);
  }
  if (entry.has("in_group_s")) {
    const std::vector<double> span = entry.numbers("in_group_s", 2, 2);
    if (span[0] >= span[1])
      throw InputError("time-stops-rising", entry.placeOf("in_group_s"), "the times do not rise",
                       "Give when it joins, then when it leaves");
    vehicle.in_group = {span[0], span[1]};
  }
  return vehicle;
}

std::vector<Scenario> readVehicles(const YamlMap& yaml, const Scenario& common) {
  constexpr std::size_t kMost = 100;
  std::vector<Scenario> vehicles;
  std::vector<std::string> names;
  for (const YamlMap& entry : yaml.maps("vehicles"))
    names.push_back(vehicles.emplace_back(readVehicle(entry, common, names)).name);
  if (vehicles.size() < 2 || vehicles.size() > kMost)
    throw InputError("out-of-range", yaml.placeOf("vehicles"), phrase("a group cannot be of {}", vehicles.size()),
                     phrase("List 2 to {} vehicles, or delete the section", kMost));
  return vehicles;
}

Scenario readScenario(const YamlMap& yaml) {
  checkFormat(yaml);
  Scenario scenario{yaml.text("name"), yaml.placeOf("ground"), readTrajectorySection(yaml.map("trajectory"))};
  if (yaml.has("sensor_faults")) scenario.has_sensor_faults = yaml.flag("sensor_faults");
  readImu(yaml.map("imu"), scenario);
  readAiding(yaml, scenario);
  readRealMaps(yaml, scenario);
  readGround(yaml.map("ground"), scenario);
  readCamera(yaml.map("camera"), scenario);
  if (yaml.has("vehicles")) scenario.vehicles = readVehicles(yaml, scenario);
  StudyClock clock{scenario.vehicleNames(), {}, scenario.plan.duration()};
  for (const Scenario& flight : scenario.flights()) clock.frame_rates_hz.push_back(flight.frame_rate_hz);
  if (yaml.has("study")) scenario.study = readStudySection(yaml.map("study"), clock);
  if (const auto unread = yaml.unreadKeys(); !unread.empty())
    throw InputError("unknown-key", unread.front().first, phrase("{} is not a known setting", unread.front().second),
                     "Check its spelling, or delete it");
  return scenario;
}

}  // namespace

nav::Readings Scenario::sense(const nav::TrueMotion& motion, nav::Noise& noise) const {
  nav::Readings readings;
  if (gnss) readings.fixes = nav::simulateGnss(motion, *gnss, noise);
  if (barometer) {
    readings.barometer = *barometer;
    readings.pressure_altitudes = nav::simulateBarometer(motion, *barometer, noise);
  }
  return readings;
}

std::vector<nav::Pose> Scenario::expose(const nav::TrueMotion& motion, const std::vector<double>& times,
                                        const std::vector<nav::PanTilt>& angles, nav::Noise& noise) const {
  const nav::MountCorrection error = has_sensor_faults ? nav::drawMountError(noise) : nav::MountCorrection();
  std::vector<nav::Pose> cameras;
  for (std::size_t i = 0; i < times.size(); ++i) {
    nav::Pose on_body = bodyFromCamera(angles[i]);
    on_body.rotation = nav::expRotation(error.boresight) * on_body.rotation;
    cameras.push_back(motion.at(times[i] + error.time_offset_s).world_from_body * on_body);
  }
  return cameras;
}

std::vector<nav::PanTilt> Scenario::steer(const nav::TrueMotion& motion, const std::vector<double>& times) const {
  std::vector<nav::Pose> mounts;
  std::vector<nav::Camera> lenses;
  for (const double t : times) {
    mounts.push_back(motion.at(t).world_from_body * nav::Pose{camera.mount, camera.lever_arm});
    lenses.push_back(camera.camera.zoomed(zoomAt(t)));
  }
  return nav::steerGimbal(gimbal, mounts, lenses);
}

std::vector<std::string> Scenario::vehicleNames() const {
  std::vector<std::string> names;
  for (const Scenario& flight : flights()) names.push_back(flight.name);
  return names;
}

std::uint64_t seedOfVehicle(std::uint64_t seed, int vehicle) {
  return vehicle == 0 ? seed : nav::Draws({seed, nav::bitsOf(vehicle)}).next();
}

std::vector<std::string> builtInScenarios() {
  std::vector<std::string> names;
  for (const auto& [name, text] : builtInTexts()) names.push_back(name);
  return names;
}

std::string scenarioText(const std::string& name_or_file) {
  if (const auto found = builtInTexts().find(name_or_file); found != builtInTexts().end()) return found->second;
  if (fs::is_regular_file(name_or_file))
    return withAbsolutePaths(readText(name_or_file), fs::path(name_or_file).parent_path());
  throw InputError("no-such-scenario", name_or_file, "this is neither a file nor a built-in scenario",
                   phrase("Give a YAML file, or one of {}", listOf(builtInScenarios())));
}

Scenario parseScenario(const std::string& text, const std::string& name) {
  return readScenario(YamlMap::parse(text, name));
}

Scenario loadScenario(const std::string& name_or_file) {
  return parseScenario(scenarioText(name_or_file), name_or_file);
}

std::vector<std::optional<Scenario>> loadSweep(const std::string& name_or_file, const Sweep& sweep) {
  const YamlMap yaml = YamlMap::parse(scenarioText(name_or_file), name_or_file);
  const std::vector<std::string> names = sweep.parameters();
  const auto is_own = [](const std::string& name) { return name == "study.runs" || name.starts_with("study.sweep"); };
  std::vector<std::optional<Scenario>> variants;
  for (const double value : sweep.values) {
    const YamlMap varied = yaml.withNumbers(names, value);
    variants.emplace_back(readScenario(varied));
    if (names.empty() || !varied.wasReplaced() || std::ranges::any_of(names, is_own)) {
      throw InputError("invalid-sweep", sweep.place,
                       phrase("{} is not a number of the flight or its updates in this file", sweep.parameter),
                       "Name one by its section and key, such as study.points or imu.gyro_bias_deg_h");
    }
    if (!varied.wasChanged()) variants.back().reset();
  }
  return variants;
}

}  // namespace triptych::app
