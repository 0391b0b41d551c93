#include "app/study/simulated_vehicle.h"

#include "app/settings/options.h"
#include "nav/geometry/rotation.h"
#include "nav/init/inertial_start.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

nav::ImageAidOptions optionsOf(const SimulatedFlight& flight, const StudyPlan& plan, const StudyMethod& method) {
  const Aids& aids = plan.aidsOf(method);
  nav::ImageAidOptions options{aids.contains(Aid::kSequential), aids.contains(Aid::kLoop), plan.triplets, method.update,
                               plan.window};
  options.correlations = method.correlations;
  options.held_mounts = flight.scenario.has_sensor_faults ? 1 : 0;
  options.mount_of.resize(flight.cameras.size());
  if (flight.scenario.hasEncoderFaults()) {
    std::vector<Quaterniond> rotations;
    for (const nav::PanTilt& angles : flight.gimbal)
      rotations.push_back(flight.scenario.bodyFromCamera(angles).rotation);
    options.by_encoders = nav::encoderJacobians(rotations, flight.scenario.camera.gimbal_sigma);
  }
  if (aids.contains(Aid::kTerrain)) {
    options.maps = {nav::TerrainMap{&flight.ground.model.value(), plan.terrain->sigma_m, plan.terrain->shift_sigma_m},
                    method.terrain, plan.pairs};
    options.sequential |= method.terrain == nav::TerrainMethod::kTracks;
  }
  if (!aids.contains(Aid::kMosaic)) return options;
  const auto scan = nav::recogniseScan(flight.gimbal, 0, 2 * std::atan(flight.scenario.camera.camera.halfWidth()));
  if (!scan)
    throw InputError("aid-unavailable", flight.scenario.name, "the flight has too few sweeps for the mosaic aid",
                     "Lengthen it, or lower scan_limit_deg");
  nav::useScan(options, *scan, method.scan);
  return options;
}

}  // namespace

SimulatedGround::SimulatedGround(const Scenario& scenario, std::uint64_t run_seed)
    : seed(run_seed),
      hills({scenario.plan.start.lat_deg, scenario.plan.start.lon_deg, scenario.ground.height_m},
            scenario.ground.relief_m, seed),
      surface(scenario.ground.heights ? *scenario.ground.heights : hills),
      scene{scenario.camera.camera,
            scenario.plan.start.height_m - scenario.ground.height_m,
            scenario.ground.relief_m,
            scenario.study.points,
            scenario.study.noise_px,
            scenario.study.triplets,
            scenario.study.terrain || scenario.model || scenario.basemap.map ? &surface : nullptr,
            nav::WorldFrame(scenario.plan.start)} {
  const auto realHeight = [this](const Vector2d& at) {
    return surface.heightAt(nav::movedBy(hills.origin(), at)).value();
  };
  if (scenario.study.terrain && scenario.model)
    model.emplace(hills.origin(), realHeight, *scenario.study.terrain, seed);
  if (scenario.study.terrain && !scenario.model) model.emplace(hills, *scenario.study.terrain, seed);
  scene.spacing_m = nav::PointScene(scene, {}, seed).spacing();
}

SimulatedFlight::SimulatedFlight(const Scenario& own, const SimulatedGround& its_ground, int vehicle,
                                 nav::TrueMotion true_motion)
    : scenario(own), ground(its_ground), number(vehicle), motion(std::move(true_motion)) {
  nav::Noise noise(seedOfVehicle(ground.seed, vehicle));
  initial = nav::simulateInitialState(motion, *scenario.initial, noise);
  samples = nav::simulateImu(motion, scenario.imu, noise);
  readings = scenario.sense(motion, noise);
  std::vector<double> times;
  for (int frame = 0; timeOf(frame) <= scenario.plan.duration() + kSameInstant; ++frame) times.push_back(timeOf(frame));
  gimbal = scenario.steer(motion, times);
  const nav::Pose scene_from_own = ground.scene.world.from(motion.world);
  for (nav::Pose camera : scenario.expose(motion, times, gimbal, noise)) {
    camera.rotation = nav::expRotation(noise.normal3(scenario.camera.gimbal_sigma)) * camera.rotation;
    cameras.push_back(scene_from_own * camera);
  }
  if (scenario.hasEncoderFaults()) gimbal = nav::misreadByEncoders(gimbal, noise);
}

nav::Navigator SimulatedFlight::makeNavigator(const Aids& aids) const {
  constexpr double kNoRows = 1e-9;  // The study samples the filter itself, so needs no output rows.
  nav::Readings used = readings;
  nav::dropReadings(used, [&](Aid aid, double /*t*/) { return !aids.contains(aid); });
  return {nav::startFromState(initial, scenario.imu), samples, scenario.imu, nav::sensorAidsFor(used), kNoRows};
}

nav::PointScene SimulatedFlight::makeScene() const {
  nav::PointScene::Options options = ground.scene;
  options.camera = scenario.camera.camera;
  options.vehicle = number;
  return {std::move(options), cameras, ground.seed};
}

void SimulatedFlight::judge(const nav::Filter& filter, ErrorStatistics& errors) const {
  errors.add(nav::report(filter.world(), filter.state().inertial, filter.statedCovariance(nav::BlockId::inertial())),
             nav::report(motion.world, motion.at(filter.state().inertial.t), nav::InertialMatrix::Zero()));
}

SimulatedVehicle::SimulatedVehicle(const SimulatedFlight& flight, const StudyPlan& plan, const StudyMethod* method,
                                   const std::vector<std::string>& names, const RouteSurvey* survey)
    : flight_(flight),
      aided_until_(plan.aided.to),
      navigator_(flight.makeNavigator(method != nullptr ? plan.aidsOf(*method) : Aids())),
      scene_(flight.makeScene()),
      frame_(
          static_cast<int>(std::ceil(std::max(plan.aided.from, 0.0) * flight.scenario.frame_rate_hz - kSameInstant))) {
  if (method == nullptr) return;
  nav::ImageAidOptions options = optionsOf(flight, plan, *method);
  if (plan.aidsOf(*method).contains(Aid::kBasemap))
    options.maps.basemap = &basemap_.emplace(flight.scenario, *survey, flight.ground.scene.world, flight.cameras,
                                             flight.ground.surface, flight.ground.seed);
  const bool asks = plan.aidsOf(*method).contains(Aid::kCooperative);
  if (asks || !plan.shared_triplets.empty())
    options.group = {flight.number, names, plan.linkOf(*method), asks, plan.shared_triplets};
  aids_.emplace(options, scene_);
  if (options.group) aids_->join(navigator_, scene_);
}

double SimulatedVehicle::nextFrameTime() const {
  const double t = flight_.timeOf(frame_);
  const bool is_due = aids_ && frame_ < std::ssize(flight_.cameras) && t <= aided_until_ + kSameInstant;
  return is_due ? t : std::numeric_limits<double>::infinity();
}

void SimulatedVehicle::takeFrame() {
  navigator_.advanceTo(flight_.timeOf(frame_));
  aids_->addFrame(navigator_, frame_, flight_.scenario.bodyFromCamera(flight_.gimbal[frame_]),
                  flight_.scenario.camera.gimbal_sigma);
  ++frame_;
}

std::optional<nav::Geodetic> SimulatedVehicle::placeAt(double t) {
  if (t < flight_.scenario.in_group.from || t > flight_.scenario.in_group.to) return std::nullopt;
  const auto& states = flight_.motion.states;
  const auto at = std::min(std::ranges::lower_bound(states, t, {}, &nav::InertialState::t), states.end() - 1);
  return flight_.motion.world.toGeodetic(at->world_from_body.position);
}

}  // namespace triptych::app
