#include "app/pipeline/preview/rough_solution.h"

#include "app/pipeline/block/telemetry_priors.h"
#include "app/pipeline/inertial/start_choice.h"
#include "nav/filter/navigator.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

/// These two return the ground's height under each frame that they place.
std::vector<double> placeByTags(const Flight& flight, const Plan& plan, Solution& rough) {
  const nav::TelemetryBlock scene = blockFromTelemetry(flight, plan);
  rough.world = scene.world;
  std::vector<double> heights;
  for (std::size_t i = 0; i < scene.block.views.size(); ++i) {
    const nav::View& view = scene.block.views[i];
    if (!view.position_prior.is_measured) continue;
    rough.frames[i].world_from_camera = view.world_from_camera;
    rough.frames[i].covariance.diagonal() << view.position_prior.sigmas().cwiseAbs2() + scene.shared_sigma.cwiseAbs2(),
        Vector2d::Constant(square(view.attitude_prior.sigma_tilt)),
        square(std::min(view.attitude_prior.sigma_heading, kPi / 2));
    heights.push_back(scene.world.toGeodetic(view.world_from_camera.position).height_m - scene.heights[i]);
  }
  return heights;
}

std::vector<double> placeByImuAndFixes(const Flight& flight, const Plan& plan, Solution& rough) {
  const auto [start, readings] = chooseStart(flight, plan);
  nav::Navigator navigator(start, flight.imu_samples, flight.imu, nav::sensorAidsFor(readings));
  rough.world = start.world;
  std::vector<double> heights;
  for (int number = 0; number < std::ssize(flight.frames); ++number) {
    const Frame& frame = flight.frames[number];
    if (frame.t < start.state.t || frame.t > flight.endTime()) continue;
    navigator.advanceTo(frame.t);
    const nav::Pose& body = navigator.filter().state().inertial.world_from_body;
    rough.frames[number].world_from_camera = body * flight.bodyFromCamera(number);
    rough.frames[number].covariance =
        navigator.filter().statedCovariance(nav::BlockId::inertial()).topLeftCorner<6, 6>();
    const double height_m = rough.world.toGeodetic(body.position).height_m;
    heights.push_back(
        flight.ground_height_m.value_or(height_m - frame.telemetry.heightAboveGround().value_or(kDefaultFlyingHeight)));
  }
  return heights;
}

}  // namespace

Solution roughSolutionOf(const Flight& flight, const Plan& plan) {
  Solution rough{.clock = flight.clock()};
  for (const Frame& frame : flight.frames)
    rough.frames.push_back({frame.name, frame.file, frame.t, flight.lenses[frame.lens].camera});
  if (flight.frames.empty()) return rough;
  const Solution unplaced = rough;
  std::vector<double> heights = (flight.hasImu() ? placeByImuAndFixes : placeByTags)(flight, plan, rough);
  if (!rough.world.isOnEarth() || heights.empty()) return unplaced;
  rough.relief = {1,
                  {rough.world.toWorld(
                      {rough.world.origin().lat_deg, rough.world.origin().lon_deg, nav::median(std::move(heights))})}};
  return rough;
}

}  // namespace triptych::app
