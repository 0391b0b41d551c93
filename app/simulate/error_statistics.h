#pragma once

#include "nav/filter/trajectory.h"

namespace triptych::app {

/// The fifteen states as they are reported: position and velocity north, east and down; roll, pitch and yaw; then the
/// gyros' and the accelerometers' biases.
using StateVector = Eigen::Matrix<double, 15, 1>;

/// How three of those states are named in files and on pages.
struct StateGroup {
  const char* title;
  std::array<const char*, 3> axes;
  std::array<const char*, 3> columns;
  const char* unit;
  double unit_in_si;
};

inline constexpr std::array<StateGroup, 5> kStateGroups{
    StateGroup{"position", {"north", "east", "down"}, {"n_m", "e_m", "d_m"}, "m", 1},
    StateGroup{"velocity", {"north", "east", "down"}, {"vn_m_s", "ve_m_s", "vd_m_s"}, "m/s", 1},
    StateGroup{"attitude", {"roll", "pitch", "yaw"}, {"roll_deg", "pitch_deg", "yaw_deg"}, "°", radians(1)},
    StateGroup{"gyro bias",
               {"x", "y", "z"},
               {"gyro_bias_x_deg_h", "gyro_bias_y_deg_h", "gyro_bias_z_deg_h"},
               "°/h",
               nav::kDegreePerHour},
    StateGroup{"accelerometer bias",
               {"x", "y", "z"},
               {"accel_bias_x_mg", "accel_bias_y_mg", "accel_bias_z_mg"},
               "mg",
               nav::kMilliG}};

/// The errors of many runs at one time. Results are in the units of `kStateGroups`.
class ErrorStatistics {
 public:
  void add(const nav::TrajectoryPoint& estimate, const nav::TrajectoryPoint& truth);
  ErrorStatistics& operator+=(const ErrorStatistics& other);

  [[nodiscard]] StateVector mean() const { return sum_ / runs_; }
  [[nodiscard]] StateVector rms() const { return (squares_ / runs_).cwiseSqrt(); }
  /// The root of the filter's mean variance.
  [[nodiscard]] StateVector sigma() const { return (variances_ / runs_).cwiseSqrt(); }
  /// The largest position error of any run, on each axis.
  [[nodiscard]] const Vector3d& worst() const { return worst_; }
  /// Of the position, divided by 3.
  [[nodiscard]] double nees() const { return nees_ / runs_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(runs_, sum_, squares_, variances_, worst_, nees_);
  }

 private:
  double runs_ = 0;
  StateVector sum_ = StateVector::Zero();
  StateVector squares_ = StateVector::Zero();
  StateVector variances_ = StateVector::Zero();
  Vector3d worst_ = Vector3d::Zero();
  double nees_ = 0;
};

/// The span in which an honest filter's `nees` lies at 95% of times, over this many runs.
std::pair<double, double> neesBounds(int runs);

}  // namespace triptych::app
