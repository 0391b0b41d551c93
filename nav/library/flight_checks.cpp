#include "nav/library/flight_checks.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace triptych::navigation {
namespace {

void require(bool holds, const std::string& member, const char* wanted) {
  if (!holds) throw std::invalid_argument("flight." + member + " must " + wanted + ".");
}

bool areFinite(const Vector& values) {
  return std::isfinite(values[0] + values[1] + values[2]);
}

bool arePositive(std::initializer_list<double> values) {
  return std::ranges::all_of(values, [](double value) { return value > 0 && std::isfinite(value); });
}

bool isOnEarth(const Place& place) {
  return std::abs(place.lat_deg) <= 90 && std::abs(place.lon_deg) <= 360 && std::abs(place.height_m) < 1e6;
}

/// Tests each item with `is_sound`. `wanted` describes that test in the error message.
template <typename Item, typename Test>
void checkList(const std::vector<Item>& items, const Flight& flight, const char* name, const char* wanted,
               const Test& is_sound) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    const std::string member = name + ("[" + std::to_string(i) + "]");
    require(i == 0 || items[i].t > items[i - 1].t, member, "be later than the one before");
    require(items[i].t >= flight.samples.front().t && items[i].t <= flight.samples.back().t, member,
            "lie within the samples' span");
    require(is_sound(items[i]), member, wanted);
  }
}

void checkImages(const Flight& flight) {
  const Camera& camera = flight.camera;
  require(camera.width > 0 && camera.height > 0 && arePositive({camera.fx, camera.fy, camera.sigma_px}) &&
              std::isfinite(camera.cx + camera.cy) && areFinite(camera.lever_arm_m),
          "camera", "have a size, focal lengths and a sigma above zero");
  const auto is_inside = [&](const ImagePoint& point) {
    return point.x >= -1 && point.x <= camera.width && point.y >= -1 && point.y <= camera.height;
  };
  checkList(flight.frames, flight, "frames", "come after the start, with finite angles and points within the image",
            [&](const Frame& frame) {
              return frame.t >= flight.initial.t && std::isfinite(frame.pan_deg + frame.tilt_deg) &&
                     std::ranges::all_of(frame.points, is_inside);
            });
}

}  // namespace

void checkFlight(const Flight& flight) {
  constexpr double kLongest = 1e6;  // s
  require(flight.samples.size() >= 2, "samples", "hold two or more");
  require(flight.samples.back().t - flight.samples.front().t < kLongest, "samples", "have times in seconds");
  checkList(flight.samples, flight, "samples", "be finite",
            [](const ImuSample& sample) { return areFinite(sample.rate_rad_s) && areFinite(sample.force_m_s2); });
  const ImuErrors& imu = flight.imu;
  require(arePositive({imu.gyro_bias_deg_h, imu.accel_bias_mg, imu.gyro_noise_deg_sqrt_h, imu.accel_noise_ug_sqrt_hz}),
          "imu", "have each error above zero");
  const State& start = flight.initial;
  require(start.t >= flight.samples.front().t && start.t < flight.samples.back().t, "initial",
          "lie within the samples' span");
  require(isOnEarth(start.place) && areFinite(start.velocity_ned_m_s) && areFinite(start.attitude_rpy_deg) &&
              arePositive({std::ranges::max(start.sigma_ned_m), std::ranges::max(start.sigma_velocity_m_s),
                           std::ranges::max(start.sigma_attitude_deg)}),
          "initial", "be on Earth, with sigmas above zero");
  checkList(flight.fixes, flight, "fixes", "be on Earth, with sigmas above zero", [](const Fix& fix) {
    return isOnEarth(fix.place) && arePositive({fix.sigma_h_m, fix.sigma_v_m});
  });
  if (!flight.frames.empty()) checkImages(flight);
}

}  // namespace triptych::navigation
