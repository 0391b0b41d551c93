#include "tests/support/point_flight.h"

#include "app/settings/options.h"
#include "nav/filter/navigator.h"
#include "nav/init/inertial_start.h"

namespace triptych::test {

PointFlight::PointFlight(const Options& options, std::uint64_t seed) : motion(nav::fly(options.plan, 50)) {
  constexpr double kSigmaPx = 0.5;
  nav::Noise noise(seed);
  samples = nav::simulateImu(motion, options.imu, noise);
  fixes = nav::simulateGnss(motion, {}, noise);
  initial = nav::simulateInitialState(
      motion, {.sigma_position = 2, .sigma_velocity = 0.3, .sigma_attitude = radians(0.5)}, noise);

  std::vector<Vector3d> landmarks(2500);
  for (Vector3d& landmark : landmarks)
    landmark = {noise.uniform(-500, 1100), noise.uniform(-500, 1100), noise.uniform(270, 330)};
  const nav::Camera camera = nav::Camera::ideal(640, 480, 600);
  for (int frame = 0; frame <= options.plan.duration(); ++frame) {
    const nav::Pose camera_from_world = (motion.at(frame).world_from_body * body_from_camera).inverse();
    auto& seen = frames.emplace_back();
    for (int id = 0; id < std::ssize(landmarks); ++id) {
      const auto pixel = camera.project(camera_from_world * landmarks[id]);
      if (!pixel || !camera.contains(*pixel)) continue;
      const double sigma = noise.uniform(0, 1) < options.false_share ? 150 : kSigmaPx;
      seen.emplace(id, nav::observe(camera, frame, *pixel + noise.normal3(sigma).head<2>(), kSigmaPx));
    }
  }
}

nav::Tracks PointFlight::tracksFor(const nav::Filter& filter) const {
  nav::Tracks tracks;
  for (const auto& [id, newest] : frames[filter.state().poses.rbegin()->first]) {
    for (const auto& [frame, pose] : filter.state().poses) {
      if (frames[frame].contains(id)) tracks[id].push_back(frames[frame].at(id));
    }
  }
  return tracks;
}

nav::InertialVector errorOf(const nav::Filter& filter, const nav::TrueMotion& motion) {
  nav::InertialState truth = motion.at(filter.state().inertial.t);
  // The filter's world has its origin at the believed start, not the true one.
  const nav::Geodetic place = motion.world.toGeodetic(truth.world_from_body.position);
  truth.world_from_body.position = filter.world().toWorld(place);
  return nav::errorOf(filter.state().inertial, truth);
}

Flown flyWithImages(const PointFlight& flight, const nav::ImuModel& declared) {
  nav::Navigator navigator(nav::startFromState(flight.initial, declared), flight.samples, declared, {});
  nav::SequentialAid aid;
  for (int frame = 0; frame < std::ssize(flight.frames); ++frame) {
    navigator.advanceTo(frame);
    navigator.filter().addPose(frame, flight.body_from_camera, 0);
    navigator.record(aid.update(navigator.filter(), flight.tracksFor(navigator.filter())));
  }
  return {navigator.filter(), errorOf(navigator.filter(), flight.motion), navigator.records()};
}

}  // namespace triptych::test
