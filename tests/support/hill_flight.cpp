#include "tests/support/hill_flight.h"

#include "app/settings/options.h"
#include "nav/aids/registry.h"
#include "nav/init/inertial_start.h"
#include "tests/support/point_flight.h"

namespace triptych::test {

std::optional<double> ShapedGround::heightAt(const nav::Geodetic& place) const {
  const double height = height_(nav::offsetFrom(HillFlight::kGround, place));
  return std::isnan(height) ? std::nullopt : std::optional(height);
}

HillFlight::HillFlight(const nav::Surface& ground, const nav::Surface& model, const Options& options,
                       std::uint64_t seed) {
  constexpr double kHeight = 1000;
  const nav::ImuModel imu{nav::kDegreePerHour, nav::kMilliG, 0.05 * nav::kDegreePerRootHour, 100 * nav::kMicroG};
  nav::TrueMotion motion =
      nav::fly({{kGround.lat_deg, kGround.lon_deg, kGround.height_m + kHeight}, 200, 0, 0, {{options.seconds}}}, 10);
  nav::Noise noise(seed);
  const std::vector<nav::ImuSample> samples = nav::simulateImu(motion, imu, noise);
  std::vector<nav::GnssFix> gnss = nav::simulateGnss(motion, {}, noise);
  std::erase_if(gnss, [&](const nav::GnssFix& fix) { return fix.t >= options.gnss_until_s; });
  nav::InitialState initial = nav::simulateInitialState(
      motion, {.sigma_position = options.sigma_position_m, .sigma_velocity = 0.3, .sigma_attitude = radians(0.1)},
      noise);
  initial.position = nav::WorldFrame(initial.position).toGeodetic(options.undeclared_error_m);

  const nav::Pose body_from_camera{nav::panTiltRotation(0, 0)};
  std::vector<nav::Pose> cameras;
  for (int frame = 0; frame <= options.seconds; ++frame)
    cameras.push_back(motion.at(frame).world_from_body * body_from_camera);
  nav::PointScene scene({nav::Camera::ideal(1000, 1000, 866), kHeight, 300, 120, 0.5, {}, &ground, motion.world},
                        cameras, seed);
  nav::Navigator navigator(nav::startFromState(initial, imu), samples, imu, nav::sensorAidsFor({gnss}));
  nav::ImageAids aids({.sequential = options.method == nav::TerrainMethod::kTracks,
                       .window = 6,
                       .off = options.off,
                       .maps = {nav::TerrainMap{&model, 2.3, 1}, options.method, {5}}},
                      scene);
  for (int frame = 0; frame < std::ssize(cameras); ++frame) {
    navigator.advanceTo(frame);
    aids.addFrame(navigator, frame, body_from_camera, 0);
  }
  std::ranges::copy_if(navigator.records(), std::back_inserter(fixes),
                       [](const auto& record) { return record.kind == nav::Aid::kTerrain; });
  recoveries = aids.maps().recoveries();
  error = errorOf(navigator.filter(), motion).head<3>();
  sigma = navigator.filter().covariance({nav::BlockId::inertial()}).diagonal().head<3>().cwiseSqrt();
}

int HillFlight::accepted() const {
  return static_cast<int>(std::ranges::count(fixes, true, &nav::UpdateRecord::accepted));
}

}  // namespace triptych::test
