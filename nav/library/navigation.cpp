#include "nav/library/triptych/navigation.h"

#include "nav/aids/registry.h"
#include "nav/init/inertial_start.h"
#include "nav/library/flight_checks.h"
#include "nav/navigator/image_aids.h"
#include "nav/tracks/labelled_points.h"

namespace triptych::navigation {
namespace {

Vector3d toEigen(const Vector& vector) {
  return {vector[0], vector[1], vector[2]};
}

Vector fromEigen(const Vector3d& vector) {
  return {vector.x(), vector.y(), vector.z()};
}

nav::Geodetic toGeodetic(const Place& place) {
  return {place.lat_deg, place.lon_deg, place.height_m};
}

nav::InitialState toInitial(const State& state) {
  return {state.t,
          toGeodetic(state.place),
          toEigen(state.velocity_ned_m_s),
          radians(1) * toEigen(state.attitude_rpy_deg),
          std::ranges::max(state.sigma_ned_m),
          std::ranges::max(state.sigma_velocity_m_s),
          radians(std::ranges::max(state.sigma_attitude_deg))};
}

State toState(const nav::TrajectoryPoint& point) {
  return {point.t,
          {point.position.lat_deg, point.position.lon_deg, point.position.height_m},
          fromEigen(point.velocity),
          fromEigen(degrees(1) * point.attitude),
          fromEigen(point.positionSigma()),
          fromEigen(point.velocity_sigma),
          fromEigen(degrees(1) * point.attitude_sigma)};
}

class GivenPoints : public nav::LabelledPoints {
 public:
  GivenPoints(const Camera& lens, const std::vector<Frame>& frames)
      : camera_{lens.width, lens.height, lens.fx, lens.fy, lens.cx, lens.cy, lens.distortion} {
    if (!frames.empty() && !camera_.isInvertible())
      throw std::invalid_argument("flight.camera must have a distortion that does not fold within the image.");
    for (int frame = 0; frame < std::ssize(frames); ++frame) {
      Sightings& seen = sightings_.emplace_back();
      for (const ImagePoint& point : frames[frame].points)
        seen.emplace(point.landmark, nav::observe(camera_, frame, {point.x, point.y}, lens.sigma_px));
    }
  }

  [[nodiscard]] const nav::Camera& cameraOf(int /*frame*/) const override { return camera_; }
  [[nodiscard]] std::optional<double> heightAboveGround(const nav::Filter& /*filter*/,
                                                        std::optional<double> scene_depth) const override {
    return scene_depth;
  }

 private:
  const Sightings& sightingsOf(int frame) override { return sightings_.at(frame); }

  nav::Camera camera_;
  std::vector<Sightings> sightings_;
};

}  // namespace

Result navigate(const Flight& flight) {
  checkFlight(flight);
  const nav::ImuModel imu{flight.imu.gyro_bias_deg_h * nav::kDegreePerHour, flight.imu.accel_bias_mg * nav::kMilliG,
                          flight.imu.gyro_noise_deg_sqrt_h * nav::kDegreePerRootHour,
                          flight.imu.accel_noise_ug_sqrt_hz * nav::kMicroG};
  std::vector<nav::ImuSample> samples;
  for (const ImuSample& sample : flight.samples)
    samples.push_back({sample.t, toEigen(sample.rate_rad_s), toEigen(sample.force_m_s2)});
  std::vector<nav::GnssFix> fixes;
  for (const Fix& fix : flight.fixes) fixes.push_back({fix.t, toGeodetic(fix.place), fix.sigma_h_m, fix.sigma_v_m});

  nav::Navigator navigator(nav::startFromState(toInitial(flight.initial), imu), samples, imu,
                           nav::sensorAidsFor({fixes}));
  GivenPoints points(flight.camera, flight.frames);
  nav::ImageAids aids({.sequential = true, .loops = true}, points);
  for (int number = 0; number < std::ssize(flight.frames); ++number) {
    const Frame& frame = flight.frames[number];
    navigator.advanceTo(frame.t);
    const nav::Pose body_from_camera{nav::panTiltRotation(radians(frame.pan_deg), radians(frame.tilt_deg)),
                                     toEigen(flight.camera.lever_arm_m)};
    aids.addFrame(navigator, number, body_from_camera, 0);
  }
  navigator.advanceTo(samples.back().t);

  Result result;
  for (const nav::TrajectoryPoint& point : navigator.trajectory()) result.trajectory.push_back(toState(point));
  for (const nav::UpdateRecord& record : navigator.records())
    result.updates.push_back({record.t, nameOf(record.kind), record.frames, record.accepted, record.reason});
  return result;
}

}  // namespace triptych::navigation
