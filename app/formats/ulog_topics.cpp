#include "app/formats/ulog_topics.h"

#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

Quaterniond quaternionOf(const Record& record) {
  return {record["q[0]"], record["q[1]"], record["q[2]"], record["q[3]"]};
}

Attitude gimbalOf(double t, const Record& record) {
  constexpr unsigned kYawLock = 16;
  constexpr unsigned kYawFromVehicle = 32;
  constexpr unsigned kYawFromNorth = 64;
  const double stored = record.valueOr("device_flags", 0);
  const unsigned flags = stored >= 0 && stored <= 0xFFFF ? static_cast<unsigned>(stored) : 0;
  return {t, quaternionOf(record) * nav::lineOfSightRotation(Vector3d::Zero()),
          (flags & kYawFromVehicle) != 0 || (flags & (kYawFromNorth | kYawLock)) == 0};
}

}  // namespace

bool UlogTopics::knows(const std::string& topic) {
  static const std::set<std::string> topics{"sensor_combined",
                                            "vehicle_air_data",
                                            "sensor_baro",
                                            "vehicle_gps_position",
                                            "sensor_gps",
                                            "vehicle_attitude",
                                            "gimbal_device_attitude_status",
                                            "camera_capture",
                                            "camera_trigger"};
  return topics.contains(topic);
}

void UlogTopics::take(const std::string& topic, const Record& record) {
  const double t = record["timestamp"] * 1e-6;
  if (topic == "sensor_combined") {
    // It is the mean since the last sample. Early versions give that span in seconds.
    const double span = record.valueOr("gyro_integral_dt", 0);
    streams_.imu.push_back(
        {t - std::min((span < 1 ? span : span * 1e-6) / 2, 0.01),
         {record["gyro_rad[0]"], record["gyro_rad[1]"], record["gyro_rad[2]"]},
         {record["accelerometer_m_s2[0]"], record["accelerometer_m_s2[1]"], record["accelerometer_m_s2[2]"]}});
    if (record.valueOr("baro_alt_meter", 0) != 0) altitudes_[topic].push_back({t, record["baro_alt_meter"]});
  } else if (topic == "vehicle_air_data") {
    altitudes_[topic].push_back({t, nav::standardHeight(record["baro_pressure_pa"])});
  } else if (topic == "sensor_baro") {
    // Millibars until version 1.13, and pascals since.
    altitudes_[topic].push_back({t, nav::standardHeight(record["pressure"] * (record["pressure"] < 2000 ? 100 : 1))});
  } else if (topic == "vehicle_gps_position" || topic == "sensor_gps") {
    takeFix(t, record, receivers_[topic]);
  } else if (topic == "vehicle_attitude") {
    streams_.attitudes.push_back({t, quaternionOf(record)});
  } else if (topic == "gimbal_device_attitude_status") {
    streams_.gimbal.push_back(gimbalOf(t, record));
  } else if (topic == "camera_capture") {
    takeCapture(t, record);
  } else if (topic == "camera_trigger") {
    commands_.push_back(t);
  }
}

/// Its attitude is the gimbal's if there is one, and otherwise a copy of the airframe's.
void UlogTopics::takeCapture(double t, const Record& record) {
  constexpr double kLeastApart = radians(5);
  if (record.valueOr("result", 1) == 0) return;
  streams_.triggers.push_back(t);
  const Quaterniond attitude = quaternionOf(record);
  if (!(std::abs(attitude.norm() - 1) < 0.01) || streams_.attitudes.empty()) return;
  captures_.push_back({t, attitude * nav::lineOfSightRotation(Vector3d::Zero())});
  captures_off_airframe_ += attitude.angularDistance(streams_.attitudes.back().rotation) > kLeastApart ? 1 : 0;
}

void UlogTopics::takeFix(double t, const Record& record, Receiver& receiver) {
  if (record.valueOr("fix_type", 3) < 3) return void(++receiver.unfixed);
  const bool is_whole = record.has("lat");  // Until version 1.14.
  const auto sigma = [&](const char* name, double fallback) { return record[name] > 0 ? record[name] : fallback; };
  nav::GnssFix fix{t,
                   is_whole ? nav::Geodetic{record["lat"] / 1e7, record["lon"] / 1e7, record["alt"] / 1e3}
                            : nav::Geodetic{record["latitude_deg"], record["longitude_deg"], record["altitude_msl_m"]},
                   sigma("eph", kDefaultFixSigma), sigma("epv", 2 * kDefaultFixSigma)};
  if (record.valueOr("vel_ned_valid", 0) != 0) {
    fix.velocity_ned = Vector3d(record["vel_n_m_s"], record["vel_e_m_s"], record["vel_d_m_s"]);
    fix.sigma_velocity = sigma("s_variance_m_s", 0.3);
  }
  if (record["time_utc_usec"] > 0 && !streams_.utc_at_zero) streams_.utc_at_zero = record["time_utc_usec"] * 1e-6 - t;
  receiver.fixes.push_back(fix);
  receiver.ellipsoidal_heights.push_back(is_whole ? record.valueOr("alt_ellipsoid", 0) / 1e3
                                                  : record.valueOr("altitude_ellipsoid_m", 0));
}

/// A driver that has no ellipsoidal height leaves it at zero, or repeats the height above the sea.
void UlogTopics::settleHeights(const Receiver& receiver) {
  std::size_t stated = 0;
  for (std::size_t i = 0; i < streams_.fixes.size(); ++i) {
    const double height = receiver.ellipsoidal_heights[i];
    stated += height != 0 && !(std::abs(height - streams_.fixes[i].position.height_m) < 0.002) ? 1 : 0;
  }
  streams_.heights = 2 * stated > streams_.fixes.size() ? Heights::kEllipsoid : Heights::kSeaLevel;
  for (std::size_t i = 0; streams_.heights == Heights::kEllipsoid && i < streams_.fixes.size(); ++i)
    streams_.fixes[i].position.height_m = receiver.ellipsoidal_heights[i];
}

template <typename Records>
Records UlogTopics::firstOf(std::initializer_list<std::pair<const char*, Records*>> topics) {
  Records first;
  for (const auto& [topic, records] : topics)
    first.empty() ? void(first = std::move(*records)) : void(passed_over_.insert(topic));
  return first;
}

Streams UlogTopics::finish(const Parameters& parameters, const std::string& file) {
  Receiver& chosen = receivers_["vehicle_gps_position"];
  Receiver& raw = receivers_["sensor_gps"];
  const Receiver& receiver = chosen.fixes.empty() && !raw.fixes.empty() ? raw : chosen;
  streams_.fixes =
      firstOf<std::vector<nav::GnssFix>>({{"vehicle_gps_position", &chosen.fixes}, {"sensor_gps", &raw.fixes}});
  noteUnfixed(receiver.unfixed, file, streams_);
  settleHeights(receiver);
  const Vector3d lever_arm = antennaOf(parameters, {"SENS_GPS0_OFF", "EKF2_GPS_POS_"}, "EKF2_IMU_POS_");
  for (nav::GnssFix& fix : streams_.fixes) fix.lever_arm = lever_arm;
  streams_.pressure_altitudes =
      firstOf<std::vector<nav::PressureAltitude>>({{"vehicle_air_data", &altitudes_["vehicle_air_data"]},
                                                   {"", &altitudes_["sensor_combined"]},
                                                   {"sensor_baro", &altitudes_["sensor_baro"]}});
  streams_.triggers =
      firstOf<std::vector<double>>({{"camera_capture", &streams_.triggers}, {"camera_trigger", &commands_}});
  if (streams_.gimbal.empty() && 2 * captures_off_airframe_ > captures_.size()) {
    streams_.gimbal = std::move(captures_);
    streams_.findings.assume(
        "gimbal-from-captures", file,
        "the attitudes of camera_capture differ from the airframe's, so they are taken as a gimbal's.");
  }
  return std::move(streams_);
}

}  // namespace triptych::app
