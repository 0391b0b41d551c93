#pragma once

#include <array>
#include <string>
#include <vector>

/// Triptych's navigation filter for other programs: an IMU, aided by fixes and by points tracked in images.
///
/// Times are seconds on one clock, and heights are above the WGS 84 ellipsoid. The body's axes are forward, right and
/// down. Later releases only add members at the ends of these structs, so name the members that you set.
namespace triptych::navigation {

using Vector = std::array<double, 3>;

struct Place {
  double lat_deg = 0;
  double lon_deg = 0;
  double height_m = 0;
};

/// Level and at rest, the force is about 0, 0, -9.8.
struct ImuSample {
  double t = 0;
  Vector rate_rad_s{};
  Vector force_m_s2{};
};

/// One sigma on each axis, as a data sheet gives them.
struct ImuErrors {
  double gyro_bias_deg_h = 0;
  double accel_bias_mg = 0;
  double gyro_noise_deg_sqrt_h = 0;
  double accel_noise_ug_sqrt_hz = 0;
};

/// Of the IMU's position.
struct Fix {
  double t = 0;
  Place place;
  double sigma_h_m = 0;  ///< For north and for east.
  double sigma_v_m = 0;
};

/// Attitude is yaw, then pitch, then roll, from north, east and down. Sigmas are for the same three parts.
struct State {
  double t = 0;
  Place place;
  Vector velocity_ned_m_s{};
  Vector attitude_rpy_deg{};
  Vector sigma_ned_m{};
  Vector sigma_velocity_m_s{};
  Vector sigma_attitude_deg{};
};

/// As in OpenCV: pixel 0,0 is the centre of the top left one, and the distortion is k1, k2, p1, p2, k3.
struct Camera {
  int width = 0;
  int height = 0;
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  std::array<double, 5> distortion{};
  Vector lever_arm_m{};  ///< From the IMU, in the body's axes.
  double sigma_px = 1;   ///< Of each image point.
};

struct ImagePoint {
  int landmark = 0;  ///< Any number that is the same wherever that ground shows. A return to it closes a loop.
  double x = 0;
  double y = 0;
};

/// With no pan or tilt the camera looks down, and the top of the image is forward. Pan looks right, and tilt forward.
struct Frame {
  double t = 0;
  std::vector<ImagePoint> points;
  double pan_deg = 0;
  double tilt_deg = 0;
};

/// Each list is in order of time, and within the samples' span. There need be no fixes or frames.
struct Flight {
  State initial;  ///< Each sigma is taken as the largest of its three.
  ImuErrors imu;
  std::vector<ImuSample> samples;
  std::vector<Fix> fixes;
  Camera camera;
  std::vector<Frame> frames;
};

struct Update {
  double t = 0;
  std::string kind;         ///< "gnss", "sequential" or "loop".
  std::vector<int> frames;  ///< Counted from 0.
  bool accepted = false;
  std::string reason;  ///< Why not.
};

struct Result {
  std::vector<State> trajectory;  ///< Ten a second, each from the data up to its own time.
  std::vector<Update> updates;
};

/// Throws `std::invalid_argument`, which names the member that is wrong. Several threads may call it at once.
Result navigate(const Flight& flight);

}  // namespace triptych::navigation
