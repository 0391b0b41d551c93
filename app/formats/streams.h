#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "app/files/account.h"
#include "app/formats/log_contents.h"
#include "nav/inertial/imu.h"
#include "nav/job/findings.h"
#include "nav/sensors/barometer.h"
#include "nav/sensors/gnss_fix.h"

namespace triptych::app {

/// Taken for a receiver that does not state its error (m). Heights are twice as bad.
constexpr double kDefaultFixSigma = 1.5;

enum class Heights { kEllipsoid, kSeaLevel, kUnstated, kAboveTakeOff, kNone };

struct Attitude {
  double t = 0;
  Quaterniond rotation = Quaterniond::Identity();
  bool follows_heading = false;  ///< For a gimbal: whether its yaw counts from the aircraft's, and not from north.
};

/// What telemetry says of the camera at one instant.
struct Aim {
  double t = 0;
  std::optional<Quaterniond> ned_from_camera;
  std::optional<double> focal_widths;   ///< The focal length, in widths of the image.
  std::optional<double> focal_heights;  ///< And in its heights.
  std::optional<double> height_above_take_off_m;
  std::optional<double> height_above_target_m;  ///< Above the ground in the middle of the view.
  std::optional<Quaterniond> ned_from_body;
};

/// All that a log or a telemetry file holds, on its own clock, in seconds.
struct Streams {
  std::vector<nav::ImuSample> imu;
  bool has_body_axes = true;  ///< Otherwise the IMU may lie any way round.
  std::vector<nav::GnssFix> fixes;
  Heights heights = Heights::kEllipsoid;
  std::vector<nav::PressureAltitude> pressure_altitudes;
  std::vector<Attitude> attitudes;  ///< `ned_from_body`
  std::vector<Attitude> gimbal;     ///< `ned_from_camera`
  std::vector<Aim> aims;
  std::vector<double> triggers;
  std::optional<double> utc_at_zero;
  Findings findings;
  Account account;
  LogContents contents;
  std::optional<double> date_at_zero;  ///< On a camera's own clock, which may keep local time.

  /// The times of the first and the last IMU sample, fix or attitude. The first is the greater if there is none.
  [[nodiscard]] std::pair<double, double> span() const;
  /// Adds the next part of a recording that was split into files, with `shift` added to its times.
  void append(Streams part, double shift);
};

/// Counts the records of a file that were lost for one reason.
class Losses {
 public:
  /// `place` is a byte's offset or a line's number.
  void add(std::size_t place) {
    if (count_++ == 0) first_ = place;
  }
  [[nodiscard]] std::size_t count() const { return count_; }
  /// As "FILE: left out 2 records WHY, the first at UNIT 40."
  void report(Findings& findings, const std::string& file, const std::string& why, const char* unit) const;

 private:
  std::size_t count_ = 0;
  std::size_t first_ = 0;
};

/// An autopilot's parameters by name, as they last were.
using Parameters = std::map<std::string, double, std::less<>>;

/// The antenna's lever arm, or zero. Both places are from the body's origin, in parameters whose names are a
/// prefix and X, Y or Z. Of the antenna's prefixes, the first that the log has counts.
Vector3d antennaOf(const Parameters& parameters, std::initializer_list<const char*> antenna, const char* imu);

/// Says how many of a receiver's records had no fix, if any.
void noteUnfixed(std::size_t count, const std::string& file, Streams& streams);

/// Drops the records whose values cannot be, or whose times are out of order, and says so. A fix whose height is NaN
/// keeps its place, and takes a neighbour's height with a large sigma.
void tidy(Streams& streams, const std::string& file);

}  // namespace triptych::app
