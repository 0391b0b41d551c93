#pragma once

#include "app/import/calibration/flight_yaml.h"
#include "app/project/basemaps.h"
#include "app/settings/options.h"
#include "app/simulate/study_plan.h"
#include "mosaic/simulation/landscape.h"
#include "nav/sensors/gimbal.h"
#include "nav/sensors/readings.h"
#include "nav/simulation/sensors.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {

/// A flight to invent: its trajectory, sensors, camera and ground.
struct Scenario {
  std::string name;
  std::string place;  ///< Where its ground section is, for messages.
  nav::FlightPlan plan;

  nav::ImuModel imu;
  double imu_rate_hz = 100;
  std::optional<nav::GnssModel> gnss;
  std::optional<nav::BarometerModel> barometer;
  std::optional<nav::InitialState> initial;  ///< Only the sigmas count.

  CameraSection camera;
  double frame_rate_hz = 1;
  nav::GimbalPlan gimbal;
  std::vector<double> zooms{1};  ///< Taken in turn, each for `zoom_every_s`.
  double zoom_every_s = 10;
  double image_noise = 0;  ///< Grey levels.

  mosaic::LandscapeOptions ground;
  std::shared_ptr<const terrain::TerrainModel> model;  ///< The real ground's, if there is one.
  PlannedBasemap basemap;                              ///< The study's.
  std::vector<fs::path> files;                         ///< Those that it names.
  Findings findings;                                   ///< From reading them.
  StudyPlan study;
  /// If there are several. Each is this scenario with its own name and changes, and no study.
  std::vector<Scenario> vehicles;
  TimeSpan in_group;              ///< When a vehicle sends and receives.
  bool has_sensor_faults = true;  ///< Those of real sensors, beyond white noise and constant biases.

  /// The vehicles, or else this one.
  [[nodiscard]] std::span<const Scenario> flights() const {
    return vehicles.empty() ? std::span(this, 1) : std::span(vehicles);
  }
  [[nodiscard]] std::vector<std::string> vehicleNames() const;

  [[nodiscard]] nav::Pose bodyFromCamera(const nav::PanTilt& angles) const {
    return {camera.mount * nav::panTiltRotation(angles.pan, angles.tilt), camera.lever_arm};
  }
  [[nodiscard]] double zoomAt(double t) const {
    return zooms[static_cast<std::size_t>(t / zoom_every_s) % zooms.size()];
  }
  /// What its sensors other than the IMU and the camera read.
  [[nodiscard]] nav::Readings sense(const nav::TrueMotion& motion, nav::Noise& noise) const;
  [[nodiscard]] bool hasEncoderFaults() const { return has_sensor_faults && gimbal.scan_limit; }
  /// The true angles of frames that are taken at these times.
  [[nodiscard]] std::vector<nav::PanTilt> steer(const nav::TrueMotion& motion, const std::vector<double>& times) const;
  /// The true poses of frames that are stamped with these times, and have these angles.
  [[nodiscard]] std::vector<nav::Pose> expose(const nav::TrueMotion& motion, const std::vector<double>& times,
                                              const std::vector<nav::PanTilt>& angles, nav::Noise& noise) const;
};

/// Chooses one vehicle's errors. The first has the seed itself.
std::uint64_t seedOfVehicle(std::uint64_t seed, int vehicle);

std::vector<std::string> builtInScenarios();
/// From a built-in name or a YAML file. Throws `InputError`.
Scenario loadScenario(const std::string& name_or_file);
/// The YAML of either, with absolute paths. Throws `InputError`.
std::string scenarioText(const std::string& name_or_file);
/// `name` stands for the file in messages. Throws `InputError`.
Scenario parseScenario(const std::string& text, const std::string& name);
/// The scenario at each value of one of its study's sweeps. Nothing stands for the value that it has already.
std::vector<std::optional<Scenario>> loadSweep(const std::string& name_or_file, const Sweep& sweep);

}  // namespace triptych::app
