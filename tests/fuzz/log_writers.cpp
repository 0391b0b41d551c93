#include "tests/fuzz/log_writers.h"

#include <map>

#include <fmt/format.h>

#include "nav/geometry/rotation.h"

namespace triptych::test {
namespace {

using Timeline = std::multimap<double, std::string>;

constexpr double kLeapSeconds = 18;
constexpr int kSampleWeek = 2306;  // The sample day is its Monday.

std::string joined(std::string head, const Timeline& timeline) {
  for (const auto& entry : timeline) head += entry.second;
  return head;
}

std::uint64_t microseconds(double t) {
  return static_cast<std::uint64_t>(std::llround(t * 1e6));
}

std::string floats(const Vector3d& values) {
  const Eigen::Vector3f narrow = values.cast<float>();
  return packed(narrow.x(), narrow.y(), narrow.z());
}

std::string floats(const Quaterniond& rotation) {
  return packed(static_cast<float>(rotation.w())) + floats(Vector3d(rotation.vec()));
}

std::string clockText(double t, const char* mark, char point) {
  const long milliseconds = std::lround(t * 1000);
  return fmt::format("{:02}{}{:02}{}{:02}{}{:03}", milliseconds / 3600000, mark, milliseconds / 60000 % 60, mark,
                     milliseconds / 1000 % 60, point, milliseconds % 1000);
}

}  // namespace

std::string bigEndian(std::uint64_t value, int size) {
  std::string bytes = packed(value).substr(0, size);
  std::ranges::reverse(bytes);
  return bytes;
}

app::Streams sampleStreams() {
  app::Streams streams{.triggers = {10.5, 11.5}, .utc_at_zero = kSampleDay};
  for (int i = 0; i < 20; ++i) {
    const double t = 10 + 0.1 * i;
    streams.imu.push_back({t, {0.01 * i, 0.02, -0.03}, {0.5, -0.25, -9.8}});
    streams.attitudes.push_back({t, nav::rotationFromRpy({0.1, -0.2, 0.05 * i})});
    if (i % 4 != 0) continue;
    streams.fixes.push_back({t, {-35.5 + 1e-5 * i, 149.25, 600.0 + i}, 1.25, 2.5, Vector3d(3, 4, -1), 0.25});
    streams.pressure_altitudes.push_back({t, 580.0 + i});
    streams.gimbal.push_back({t, nav::lineOfSightRotation({0, -1, 0.5})});
  }
  return streams;
}

std::string toUlog(const app::Streams& streams) {
  const auto message = [](char kind, const std::string& body) {
    return packed(static_cast<std::uint16_t>(body.size()), kind) + body;
  };
  std::string head =
      std::string("ULog\x01\x12\x35\x01", 8) + packed(std::uint64_t{0}) + message('B', std::string(40, '\0'));
  std::uint16_t count = 0;
  for (const std::string format :
       {"sensor_combined:uint64_t timestamp;float[3] gyro_rad;float[3] accelerometer_m_s2;uint8_t[4] _padding0;",
        ("vehicle_gps_position:uint64_t timestamp;uint64_t time_utc_usec;double latitude_deg;double longitude_deg;"
         "double altitude_ellipsoid_m;float eph;float epv;float s_variance_m_s;"
         "float vel_n_m_s;float vel_e_m_s;float vel_d_m_s;bool vel_ned_valid;uint8_t fix_type;"),
        "vehicle_attitude:uint64_t timestamp;float[4] q;",
        "gimbal_device_attitude_status:uint64_t timestamp;float[4] q;uint16_t device_flags;",
        "camera_trigger:uint64_t timestamp;", "vehicle_air_data:uint64_t timestamp;float baro_pressure_pa;"})
    head += message('F', format) + message('A', packed('\0', count++) + format.substr(0, format.find(':')));
  Timeline timeline;
  const auto add = [&](std::uint16_t id, double t, const std::string& body) {
    timeline.emplace(t, message('D', packed(id, microseconds(t)) + body));
  };
  for (const nav::ImuSample& sample : streams.imu) add(0, sample.t, floats(sample.rate) + floats(sample.force));
  for (const nav::GnssFix& fix : streams.fixes)
    add(1, fix.t,
        packed(streams.utc_at_zero ? microseconds(*streams.utc_at_zero + fix.t) : 0, fix.position.lat_deg,
               fix.position.lon_deg, fix.position.height_m) +
            floats(Vector3d(fix.sigma_h_m, fix.sigma_v_m, fix.sigma_velocity)) +
            floats(fix.velocity_ned.value_or(Vector3d::Zero())) + packed(fix.velocity_ned.has_value(), '\3'));
  for (const app::Attitude& attitude : streams.attitudes) add(2, attitude.t, floats(attitude.rotation));
  for (const app::Attitude& gimbal : streams.gimbal)
    add(3, gimbal.t,
        floats(gimbal.rotation * nav::lineOfSightRotation(Vector3d::Zero()).conjugate()) +
            packed<std::uint16_t>(gimbal.follows_heading ? 0 : 16));
  for (const double t : streams.triggers) add(4, t, "");
  for (const auto& [t, height_m] : streams.pressure_altitudes)
    add(5, t, packed(static_cast<float>(nav::standardPressure(height_m))));
  return joined(head, timeline);
}

std::string toDataFlash(const app::Streams& streams) {
  const auto format = [](char id, char size, std::string name, std::string types, std::string names) {
    name.resize(4);
    types.resize(16);
    names.resize(64);
    return "\xA3\x95\x80" + packed(id, size) + name + types + names;
  };
  const std::string head = format(1, 36, "IMU", "QBffffff", "TimeUS,I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ") +
                           format(2, 42, "GPS", "QBIHLLefff", "TimeUS,Status,GMS,GWk,Lat,Lng,Alt,Spd,GCrs,VZ") +
                           format(3, 23, "GPA", "Qfff", "TimeUS,HAcc,VAcc,SAcc") +
                           format(4, 23, "ATT", "Qfff", "TimeUS,Roll,Pitch,Yaw") +
                           format(5, 23, "MNT", "Qfff", "TimeUS,Roll,Pitch,YawE") +
                           format(6, 11, "CAM", "Q", "TimeUS") + format(7, 15, "BARO", "Qf", "TimeUS,Press");
  Timeline timeline;
  const auto add = [&](char id, double t, const std::string& body) {
    timeline.emplace(t, "\xA3\x95" + packed(id, microseconds(t)) + body);
  };
  const auto whole = [](double value) { return static_cast<std::int32_t>(std::lround(value)); };
  const auto angles = [](const Quaterniond& rotation) {
    return floats(Vector3d(degrees(1) * nav::rpyFromRotation(rotation)));
  };
  for (const nav::ImuSample& sample : streams.imu) add(1, sample.t, '\0' + floats(sample.rate) + floats(sample.force));
  for (const nav::GnssFix& fix : streams.fixes) {
    const Vector3d velocity = fix.velocity_ned.value_or(Vector3d::Constant(NAN));
    add(2, fix.t,
        packed('\3', whole(1e3 * (86400 + kLeapSeconds + fix.t)), std::uint16_t{kSampleWeek},
               whole(1e7 * fix.position.lat_deg), whole(1e7 * fix.position.lon_deg),
               whole(100 * fix.position.height_m)) +
            floats(Vector3d(velocity.head<2>().norm(), degrees(std::atan2(velocity.y(), velocity.x())), velocity.z())));
    add(3, fix.t, floats(Vector3d(fix.sigma_h_m, fix.sigma_v_m, fix.sigma_velocity)));
  }
  for (const app::Attitude& attitude : streams.attitudes) add(4, attitude.t, angles(attitude.rotation));
  for (const app::Attitude& gimbal : streams.gimbal)
    add(5, gimbal.t, angles(gimbal.rotation * nav::lineOfSightRotation(Vector3d::Zero()).conjugate()));
  for (const double t : streams.triggers) add(6, t, "");
  for (const auto& [t, height_m] : streams.pressure_altitudes)
    add(7, t, packed(static_cast<float>(nav::standardPressure(height_m))));
  return joined(head, timeline);
}

std::string toNmea(std::span<const nav::GnssFix> fixes) {
  std::string text;
  const auto add = [&](const std::string& body) {
    unsigned sum = 0;
    for (const char c : body) sum ^= static_cast<unsigned char>(c);
    text += fmt::format("${}*{:02X}\n", body, sum);
  };
  const auto angle = [](double value, const char* sides) {
    return fmt::format("{:.6f},{}", 100 * std::trunc(std::abs(value)) + 60 * std::fmod(std::abs(value), 1),
                       sides[value < 0 ? 1 : 0]);
  };
  for (const nav::GnssFix& fix : fixes) {
    const std::string time = clockText(fix.t, "", '.');
    const std::string place = angle(fix.position.lat_deg, "NS") + "," + angle(fix.position.lon_deg, "EW");
    add(fmt::format("GNGGA,{},{},1,12,0.8,{:.3f},M,20.0,M,,", time, place, fix.position.height_m - 20));
    add(fmt::format("GNRMC,{},A,{},0.0,0.0,180324,,,A", time, place));
    add(fmt::format("GNGST,{},1,1,1,0,{},{},{}", time, fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m));
  }
  return text;
}

std::string toRtklib(std::span<const nav::GnssFix> fixes) {
  std::string text =
      "% (lat/lon/height=WGS84/ellipsoidal)\n%  GPST latitude(deg) longitude(deg) height(m) Q ns sdn(m) sde(m) "
      "sdu(m)\n";
  for (const nav::GnssFix& fix : fixes)
    text += fmt::format("2024/03/18 {} {:.9f} {:.9f} {:.4f} 5 12 {} {} {}\n", clockText(fix.t + kLeapSeconds, ":", '.'),
                        fix.position.lat_deg, fix.position.lon_deg, fix.position.height_m, fix.sigma_h_m, fix.sigma_h_m,
                        fix.sigma_v_m);
  return text;
}

std::string klvItem(int tag, int size, double share, bool is_signed) {
  const double most = std::ldexp(1, 8 * size - (is_signed ? 1 : 0)) - 1;
  return packed(static_cast<char>(tag), static_cast<char>(size)) +
         bigEndian(static_cast<std::uint64_t>(std::llround(share * most)), size);
}

std::string klvPosition(const nav::Geodetic& place) {
  return klvItem(13, 4, place.lat_deg / 90, true) + klvItem(14, 4, place.lon_deg / 180, true) +
         klvItem(75, 2, (place.height_m + 900) / 19900, false);
}

std::string klvPacket(double utc, const std::string& items) {
  const std::string packet = std::string("\x06\x0E\x2B\x34\x02\x0B\x01\x01\x0E\x01\x03\x01\x01\0\0\0\x82", 17) +
                             bigEndian(items.size() + 14, 2) + "\x02\x08" + bigEndian(microseconds(utc), 8) + items +
                             "\x01\x02";
  unsigned sum = 0;
  for (std::size_t i = 0; i < packet.size(); ++i)
    sum += static_cast<unsigned char>(packet[i]) * (i % 2 == 0 ? 256U : 1U);
  return packet + bigEndian(sum, 2);
}

std::string toKlv(std::span<const nav::GnssFix> fixes) {
  std::string bytes;
  for (const nav::GnssFix& fix : fixes) {
    bytes += klvPacket(kSampleDay + fix.t, klvPosition(fix.position) + klvItem(5, 2, 0.25, false) +
                                               klvItem(16, 2, 60.0 / 180, false) + klvItem(18, 4, 0, false) +
                                               klvItem(19, 4, -45.0 / 180, true) + klvItem(21, 4, 500 / 5e6, false));
  }
  return bytes;
}

std::string toSubtitles(std::span<const nav::GnssFix> fixes) {
  std::string text;
  for (int number = 0; const nav::GnssFix& fix : fixes)
    text += fmt::format(
        "{}\n{} --> {}\n<font size=\"28\">[focal_len: 24.00] [latitude: {:.7f}] [longitude: {:.7f}] [rel_alt: 80.0 "
        "abs_alt: {:.3f}] </font>\n\n",
        ++number, clockText(fix.t, ":", ','), clockText(fix.t + 0.1, ":", ','), fix.position.lat_deg,
        fix.position.lon_deg, fix.position.height_m);
  return text;
}

std::string toOxts(const app::Streams& streams, std::size_t sample) {
  const auto& [t, rate, force] = streams.imu[sample];
  const nav::GnssFix& fix = streams.fixes[std::min(sample, streams.fixes.size() - 1)];
  const Vector3d rpy = nav::rpyFromRotation(streams.attitudes[sample].rotation);
  const Vector3d velocity = fix.velocity_ned.value();
  return fmt::format("{} {} {} {} {} {} {} {} 0 0 {} {} {} {} 0 0 0 {} {} {} 0 0 0 {} 0.1 4 10 4 4 0",
                     fix.position.lat_deg, fix.position.lon_deg, fix.position.height_m, rpy.x(), -rpy.y(),
                     kPi / 2 - rpy.z(), velocity.x(), velocity.y(), -velocity.z(), force.x(), -force.y(), -force.z(),
                     rate.x(), -rate.y(), -rate.z(), fix.sigma_h_m);
}

}  // namespace triptych::test
