#include "app/simulate/simulate.h"

#include <deque>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>
#include <tbb/parallel_for.h>

#include "app/flight/trajectory_file.h"
#include "app/log/log.h"
#include "app/output/output_folder.h"
#include "app/simulate/flight_writer.h"
#include "app/simulate/real_ground.h"
#include "app/simulate/simulation_claim.h"
#include "app/simulate/true_ground.h"
#include "mosaic/global/tile_pyramid.h"
#include "mosaic/image/image_file.h"
#include "mosaic/simulation/frame_renderer.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

/// A flight that has all but its images.
struct Flown {
  nav::TrueMotion motion;
  Flight flight;
  std::vector<nav::Pose> cameras;
  std::vector<nav::PanTilt> gimbal;  ///< As recorded.
};

Flown fly(const Scenario& scenario, std::uint64_t seed) {
  constexpr double kFirstFrame = 0.105;  // s. Between samples, as a real camera's frames are.
  nav::Noise noise(seed);
  nav::TrueMotion motion = nav::fly(scenario.plan, scenario.imu_rate_hz);
  checkRoute(scenario, motion);
  Flight flight{.name = scenario.name,
                .imu_samples = nav::simulateImu(motion, scenario.imu, noise),
                .imu = scenario.imu,
                .terrain = TerrainSource{kSimulatedTerrain, terrain::HeightDatum::kEllipsoid},
                .ground_height_m = scenario.ground.height_m};
  static_cast<nav::Readings&>(flight) = scenario.sense(motion, noise);
  if (scenario.initial) flight.initial = nav::simulateInitialState(motion, *scenario.initial, noise);

  const CameraSection& camera = scenario.camera;
  std::vector<double> times;
  for (int i = 0; kFirstFrame + i / scenario.frame_rate_hz < flight.endTime(); ++i)
    times.push_back(kFirstFrame + i / scenario.frame_rate_hz);
  for (const double zoom : scenario.zooms)
    flight.lenses.push_back({.camera = camera.camera.zoomed(zoom), .zoom = zoom});
  const std::vector<nav::PanTilt> angles = scenario.steer(motion, times);
  std::vector<nav::PanTilt> gimbal = angles;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const auto lens = std::ranges::find(scenario.zooms, scenario.zoomAt(times[i])) - scenario.zooms.begin();
    flight.frames.push_back(
        {.t = times[i], .name = fmt::format("frames/{:05}.jpg", i), .lens = static_cast<int>(lens)});
    gimbal[i] = {gimbal[i].pan + noise.normal(camera.gimbal_sigma), gimbal[i].tilt + noise.normal(camera.gimbal_sigma)};
  }

  if (scenario.hasEncoderFaults()) gimbal = nav::misreadByEncoders(gimbal, noise);
  std::vector<nav::Pose> cameras = scenario.expose(motion, times, angles, noise);
  return {std::move(motion), std::move(flight), std::move(cameras), std::move(gimbal)};
}

void writeGround(const fs::path& folder, const mosaic::Landscape& land, Progress& progress) {
  terrain::writeHeights(folder / kSimulatedTerrain, land.height_grid, {land.heights[0], land.heights.total()});
  cv::Mat rgba;
  cv::cvtColor(land.colours, rgba, cv::COLOR_RGB2RGBA);
  mosaic::writeAsMosaic(folder / "ground.tif", land.colour_grid, rgba, "Saving the ground", progress);
}

/// The ground must be in `folder` already.
void renderFrames(const Scenario& scenario, const Flown& flown, const mosaic::Landscape& land, std::uint64_t seed,
                  const fs::path& folder, Progress& progress) {
  const Flight& flight = flown.flight;
  const std::vector<nav::Pose>& cameras = flown.cameras;
  Findings unused;
  const terrain::TerrainModel ground({folder / kSimulatedTerrain}, {.datum = flight.terrain->datum}, unused);

  progress.begin("Rendering frames", cameras.size());
  fs::create_directory(folder / "frames");
  tbb::parallel_for(std::size_t{0}, cameras.size(), [&](std::size_t i) {
    const cv::Mat pixels = mosaic::renderFrame(flown.motion.world, ground, land, flight.cameraOf(static_cast<int>(i)),
                                               cameras[i], scenario.image_noise, seed * cameras.size() + i);
    writeFile(folder / flight.frames[i].name, mosaic::encodeImage(pixels, ".jpg"));
    progress.advance();
  });
}

nav::Trajectory truthOf(const nav::TrueMotion& motion) {
  constexpr double kRowsPerSecond = 10;
  nav::Trajectory truth;
  for (int row = 0; row / kRowsPerSecond <= motion.states.back().t; ++row)
    truth.push_back(nav::report(motion.world, motion.at(row / kRowsPerSecond), nav::InertialMatrix::Zero()));
  return truth;
}

}  // namespace

Findings simulateFlight(const Scenario& scenario, std::uint64_t seed, const fs::path& folder, Progress& progress,
                        const SimulateOptions& options) {
  const std::span<const Scenario> vehicles = scenario.flights();
  progress.begin("Flying", 1);
  std::vector<Flown> flights;
  flights.reserve(vehicles.size());
  for (int i = 0; i < std::ssize(vehicles); ++i) flights.push_back(fly(vehicles[i], seedOfVehicle(seed, i)));

  std::vector<Claim> claims;
  for (std::size_t i = 0; i < vehicles.size(); ++i) {
    Claim& claim = claims.emplace_back(
        claimOfSimulation(scenario.vehicles.empty() ? folder : folder / vehicles[i].name, flights[i].flight));
    claim.inputs = scenario.files;
    claim.inputs.push_back(options.scenario_file);
    claim.overwrites = options.overwrites;
    checkClaim(claim);
    logStep(phrase("Simulation: {} has {} and {}, from the seed {}.", vehicles[i].name,
                   countOf(flights[i].flight.frames.size(), "frame"), countOf(flights[i].flight.fixes.size(), "fix"),
                   seed));
  }
  const std::deque<OutputFolder> outputs(claims.begin(), claims.end());

  progress.begin("Making the ground", 1);
  std::vector<Route> routes;
  for (const Flown& flown : flights) routes.push_back({flown.motion.world, flown.cameras});
  const mosaic::Landscape land = landscapeUnder(scenario, routes, seed);
  writeGround(outputs.front().staging(), land, progress);
  for (int i = 0; i < std::ssize(vehicles); ++i) {
    const fs::path& staging = outputs[i].staging();
    if (i > 0) fs::copy_file(outputs.front().staging() / kSimulatedTerrain, staging / kSimulatedTerrain);
    renderFrames(vehicles[i], flights[i], land, seedOfVehicle(seed, i), staging, progress);
    writeFlightTables(staging, flights[i].flight, vehicles[i].camera, flights[i].gimbal);
    writeFile(staging / "flight.yaml", kSimulatedHeading + toFlightYaml(flights[i].flight, vehicles[i].camera));
    writeTrajectory(staging / "truth.csv", truthOf(flights[i].motion), TrajectoryColumns::kStateOnly);
  }
  Findings findings = scenario.findings;
  for (const OutputFolder& output : outputs) {
    if (const auto removed = output.publish(Writer::kSimulate, {}, "flight.yaml"); !removed.empty())
      findings.warnings.push_back(removalOf(removed));
  }
  return findings;
}

}  // namespace triptych::app
