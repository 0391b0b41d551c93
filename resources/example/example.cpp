// A minute's flight north from the equator with a biased accelerometer, navigated without its camera and with it.

#include <cmath>
#include <cstdio>

#include <triptych/navigation.h>

namespace {

namespace navigation = triptych::navigation;

constexpr double kSpeed = 20;    // m/s
constexpr double kHeight = 200;  // m
constexpr int kSeconds = 60;
constexpr double kMetresPerDegree = 110'575;

navigation::Flight inertialFlight() {
  constexpr double kEarthRate = 7.292115e-5;  // rad/s
  constexpr double kEarthRadius = 6.3356e6;   // m, along the meridian.
  constexpr double kGravity = 9.7797;         // m/s^2
  constexpr double kBias = 0.02;              // m/s^2, to the right.
  navigation::Flight flight{
      .initial = {.place = {.height_m = kHeight},
                  .velocity_ned_m_s = {kSpeed, 0, 0},
                  .sigma_ned_m = {1, 1, 1},
                  .sigma_velocity_m_s = {0.05, 0.05, 0.05},
                  .sigma_attitude_deg = {0.1, 0.1, 0.1}},
      .imu = {.gyro_bias_deg_h = 1, .accel_bias_mg = 3, .gyro_noise_deg_sqrt_h = 0.05, .accel_noise_ug_sqrt_hz = 100}};
  for (int i = 0; i <= 100 * kSeconds; ++i)
    flight.samples.push_back(
        {.t = i / 100.0, .rate_rad_s = {kEarthRate, -kSpeed / kEarthRadius, 0}, .force_m_s2 = {0, kBias, -kGravity}});
  return flight;
}

/// A tracker would give these. Here they are worked out, from landmarks on uneven ground.
navigation::Frame frameAt(double t, const navigation::Camera& camera) {
  navigation::Frame frame{.t = t};
  for (int landmark = 0; landmark < 600; ++landmark) {
    const double ahead = 2.5 * landmark - 150 - kSpeed * t;
    const double right = 100 * std::sin(2.4 * landmark);
    const double below = kHeight + 20 * std::sin(0.7 * landmark);
    const double x = camera.cx + camera.fx * right / below;
    const double y = camera.cy - camera.fy * ahead / below;
    if (x > 0 && x < camera.width && y > 0 && y < camera.height) frame.points.push_back({landmark, x, y});
  }
  return frame;
}

void report(const char* name, const navigation::Flight& flight) {
  const navigation::State end = navigation::navigate(flight).trajectory.back();
  std::printf("%s: %.1f m east of the track, with a sigma of %.1f m\n", name, end.place.lon_deg * kMetresPerDegree,
              end.sigma_ned_m[1]);
}

}  // namespace

int main() {
  navigation::Flight flight = inertialFlight();
  report("The IMU alone", flight);
  flight.camera = {.width = 640, .height = 480, .fx = 500, .fy = 500, .cx = 319.5, .cy = 239.5};
  for (int t = 0; t <= kSeconds; ++t) flight.frames.push_back(frameAt(t, flight.camera));
  report("With the camera", flight);
}
