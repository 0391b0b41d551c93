#include "app/flight/trajectory_file.h"

#include <fmt/format.h>

#include "app/files/table_reader.h"
#include "app/files/table_writer.h"

namespace triptych::app {
namespace {

using nav::TrajectoryPoint;
using Names = std::array<const char*, 3>;

/// Three columns that hold one vector of a point.
struct Triple {
  Names names;
  Vector3d TrajectoryPoint::*member;
  double unit;  ///< The columns' unit, in SI units.
  int decimals;
};

constexpr std::array kState{Triple{{"vn_m_s", "ve_m_s", "vd_m_s"}, &TrajectoryPoint::velocity, 1, 4},
                            Triple{{"roll_deg", "pitch_deg", "yaw_deg"}, &TrajectoryPoint::attitude, radians(1), 6}};
constexpr std::array kSigmas{
    Triple{{"sigma_vn_m_s", "sigma_ve_m_s", "sigma_vd_m_s"}, &TrajectoryPoint::velocity_sigma, 1, 4},
    Triple{{"sigma_roll_deg", "sigma_pitch_deg", "sigma_yaw_deg"}, &TrajectoryPoint::attitude_sigma, radians(1), 6},
    Triple{{"sigma_gyro_bias_x_deg_h", "sigma_gyro_bias_y_deg_h", "sigma_gyro_bias_z_deg_h"},
           &TrajectoryPoint::gyro_bias_sigma,
           nav::kDegreePerHour,
           4},
    Triple{{"sigma_accel_bias_x_mg", "sigma_accel_bias_y_mg", "sigma_accel_bias_z_mg"},
           &TrajectoryPoint::accel_bias_sigma,
           nav::kMilliG,
           4}};
constexpr std::array kBiases{
    Triple{{"gyro_bias_x_deg_h", "gyro_bias_y_deg_h", "gyro_bias_z_deg_h"},
           &TrajectoryPoint::gyro_bias,
           nav::kDegreePerHour,
           4},
    Triple{{"accel_bias_x_mg", "accel_bias_y_mg", "accel_bias_z_mg"}, &TrajectoryPoint::accel_bias, nav::kMilliG, 4}};
constexpr Names kOffsets{"north_m", "east_m", "down_m"};
constexpr Names kPositionSigmas{"sigma_n_m", "sigma_e_m", "sigma_d_m"};
constexpr Names kCovariances{"cov_ne_m2", "cov_nd_m2", "cov_ed_m2"};

std::string headerOf(const Names& names) {
  return fmt::format(",{}", fmt::join(names, ","));
}

std::string headerOf(std::span<const Triple> triples) {
  std::string header;
  for (const Triple& triple : triples) header += headerOf(triple.names);
  return header;
}

void write(TableWriter& table, const TrajectoryPoint& point, std::span<const Triple> triples) {
  for (const Triple& triple : triples) table.numbers(point.*triple.member / triple.unit, triple.decimals);
}

Vector3d read(TableReader& table, const Names& names, double fallback) {
  return {table.optionalNumber(names[0]).value_or(fallback), table.optionalNumber(names[1]).value_or(fallback),
          table.optionalNumber(names[2]).value_or(fallback)};
}

void read(TableReader& table, TrajectoryPoint& point, std::span<const Triple> triples) {
  for (const Triple& triple : triples) point.*triple.member = read(table, triple.names, std::nan("")) * triple.unit;
}

}  // namespace

void writeTrajectory(const fs::path& file, const nav::Trajectory& trajectory, TrajectoryColumns columns,
                     const FlightClock& clock) {
  std::string header = "t,lat_deg,lon_deg,height_m" + headerOf(kState);
  if (columns == TrajectoryColumns::kAll) {
    header +=
        headerOf(kOffsets) + headerOf(kPositionSigmas) + headerOf(kSigmas) + headerOf(kCovariances) + headerOf(kBiases);
  }
  TableWriter table(header + (clock.utc_at_zero ? ",utc" : ""));
  const nav::WorldFrame start(trajectory.empty() ? nav::Geodetic() : trajectory.front().position);
  for (const TrajectoryPoint& point : trajectory) {
    table.number(point.t, 6).position(point.position);
    write(table, point, kState);
    if (columns == TrajectoryColumns::kAll) {
      const Matrix3d& covariance = point.position_covariance;
      table.numbers(start.toWorld(point.position), 4).numbers(point.positionSigma(), 4);
      write(table, point, kSigmas);
      table.numbers({covariance(0, 1), covariance(0, 2), covariance(1, 2)}, 8);
      write(table, point, kBiases);
    }
    if (clock.utc_at_zero) table.text(clock.utcAt(point.t));
    table.endRow();
  }
  table.save(file);
}

nav::Trajectory readTrajectory(const fs::path& file) {
  TableReader table(file, {"t", "lat_deg", "lon_deg", "height_m"});
  nav::Trajectory trajectory;
  while (table.next()) {
    TrajectoryPoint& point = trajectory.emplace_back();
    point.t = table.number("t");
    point.position = {table.number("lat_deg", -90, 90), table.number("lon_deg"), table.number("height_m")};
    read(table, point, kState);
    read(table, point, kSigmas);
    read(table, point, kBiases);
    const Vector3d variances = read(table, kPositionSigmas, 0).cwiseAbs2();
    const Vector3d cross = read(table, kCovariances, 0);
    point.position_covariance << variances[0], cross[0], cross[1], cross[0], variances[1], cross[2], cross[1], cross[2],
        variances[2];
  }
  std::ranges::stable_sort(trajectory, {}, &TrajectoryPoint::t);
  return trajectory;
}

}  // namespace triptych::app
