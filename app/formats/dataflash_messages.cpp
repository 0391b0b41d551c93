#include "app/formats/dataflash_messages.h"

#include <set>

#include <fmt/core.h>

#include "app/formats/clocks.h"
#include "nav/geometry/rotation.h"
#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

void giveAccuracy(const Vector3d& accuracy, nav::GnssFix& fix) {
  if (accuracy[0] > 0) fix.sigma_h_m = accuracy[0];
  if (accuracy[1] > 0) fix.sigma_v_m = accuracy[1];
  if (accuracy[2] > 0) fix.sigma_velocity = accuracy[2];
}

int instanceOf(const std::string& name, const Record& record) {
  if (name == "GPS2" || name == "GPA2") return 1;  // Until version 4.1.
  const double instance = record.valueOr("I", record.valueOr("Instance", 0));
  const bool is_integral_term = name.starts_with("PI");  // Of a controller.
  return instance >= 0 && instance < 16 && !is_integral_term ? static_cast<int>(instance) : 0;
}

}  // namespace

void DataFlashMessages::take(const std::string& name, const Record& record) {
  const int instance = instanceOf(name, record);
  const double t = record.has("TimeUS") ? record["TimeUS"] / 1e6 : record.valueOr("T", record["TimeMS"]) / 1e3;
  const char*& reason = reasons_[{name, instance}] = "";
  if (name == "GPS" || name == "GPS2") {
    takeFix(t, instance, record);
  } else if (name == "GPA" || name == "GPA2" || name == "UBX3") {
    takeAccuracy(t, receivers_[instance], record);
  } else if (instance != 0) {
    const auto first = reasons_.find({name, 0});
    reason = first != reasons_.end() && *first->second == '\0' ? kAnotherIsUsed : kNotForNavigation;
  } else if (!takeOfFirstSensor(name, t, record)) {
    reason = kNotForNavigation;
  }
}

bool DataFlashMessages::takeOfFirstSensor(const std::string& name, double t, const Record& record) {
  if (name == "IMU") {
    streams_.imu.push_back(
        {t, {record["GyrX"], record["GyrY"], record["GyrZ"]}, {record["AccX"], record["AccY"], record["AccZ"]}});
  } else if (name == "BARO") {
    if (record.valueOr("Health", record.valueOr("H", 1)) != 0)
      streams_.pressure_altitudes.push_back({t, nav::standardHeight(record["Press"])});
  } else if (name == "ATT") {
    streams_.attitudes.push_back(
        {t, nav::rotationFromRpy(radians(1) * Vector3d(record["Roll"], record["Pitch"], record["Yaw"]))});
  } else if (name == "PARM") {
    parameters_[std::string(record.text("Name"))] = record["Value"];
  } else if (name == "MNT") {
    takeMount(t, record);
  } else if (name == "CAM" || name == "TRIG") {
    (name == "CAM" ? streams_.triggers : commands_)
        .push_back(record.has("TimeUS") ? t
                                        : utcFromGpsWeek(record["GPSWeek"], record["GPSTime"] / 1e3) -
                                              streams_.utc_at_zero.value_or(NAN));
  } else {
    return false;
  }
  return true;
}

void DataFlashMessages::takeFix(double t, int receiver, const Record& record) {
  if (record.valueOr("Status", 3) < 3) return void(++receivers_[receiver].unfixed);
  const double sigma = kDefaultFixSigma * std::max(record.valueOr("HDop", 1), 1.0);
  const double course = radians(record["GCrs"]);
  nav::GnssFix fix{t,
                   {record["Lat"], record["Lng"], record["Alt"]},
                   sigma,
                   2 * sigma,
                   Vector3d(record["Spd"] * std::cos(course), record["Spd"] * std::sin(course), record["VZ"]),
                   0.3};
  giveAccuracy(receivers_[receiver].accuracy, fix);
  receivers_[receiver].latest = fixes_.size();
  fixes_.push_back({fix, receiver, record.valueOr("U", 0) != 0});
  if (const double week = record.valueOr("GWk", record["Week"]); week > 0 && !streams_.utc_at_zero)
    streams_.utc_at_zero = utcFromGpsWeek(week, record.valueOr("GMS", record["TimeMS"]) / 1e3) - t;
}

void DataFlashMessages::takeAccuracy(double t, Receiver& receiver, const Record& record) {
  constexpr double kLargestSeparation = 150;  // m
  receiver.accuracy = {record.valueOr("HAcc", record["hAcc"]), record.valueOr("VAcc", record["vAcc"]),
                       record.valueOr("SAcc", record["sAcc"])};
  if (!receiver.latest || !(std::abs(fixes_[*receiver.latest].fix.t - t) < 0.05)) return;
  LoggedFix& logged = fixes_[*receiver.latest];
  giveAccuracy(receiver.accuracy, logged.fix);
  // ArduPilot's undulation is the height above the sea less that above the ellipsoid, and zero if it is unknown.
  const double separation =
      record.has("AEl") ? record["AEl"] - logged.fix.position.height_m : -record.valueOr("Und", 0);
  if (separation != 0 && std::abs(separation) < kLargestSeparation) logged.separation_m = separation;
}

/// An angle that the mount does not report is not a number, and the one that was asked for stands in.
void DataFlashMessages::takeMount(double t, const Record& record) {
  const auto angle = [&](const std::string& name) {
    return radians(std::isfinite(record[name]) ? record[name] : record["D" + name]);
  };
  const auto aimBy = [&](const char* yaw) {
    return nav::lineOfSightRotation({angle("Roll"), angle("Pitch"), angle(yaw)});
  };
  const bool follows_heading = !std::isfinite(record["YawE"]) && std::isfinite(angle("YawB"));
  const Attitude reported{t, aimBy(follows_heading ? "YawB" : "YawE"), follows_heading};
  mount_leaves_target_ |=
      std::abs(record["Pitch"] - record["DPitch"]) > 0.01 || std::abs(record["Roll"] - record["DRoll"]) > 0.01;
  mount_.push_back({reported, streams_.attitudes.empty() ? Quaterniond(0, 0, 0, 0)
                                                         : streams_.attitudes.back().rotation * aimBy("YawB")});
}

double DataFlashMessages::parameter(const char* name) const {
  const auto found = parameters_.find(name);
  return found != parameters_.end() && std::abs(found->second) < 1e9 ? found->second : 0;
}

/// The autopilot marks the fixes of the receiver that it flies by. Older logs do not, and then the first one counts.
void DataFlashMessages::chooseFixes(const std::string& file) {
  constexpr long kEllipsoidOption = 16;
  const bool is_marked = std::ranges::any_of(fixes_, &LoggedFix::is_in_use);
  const int first = fixes_.empty() ? 0 : std::ranges::min(fixes_, {}, &LoggedFix::receiver).receiver;
  std::erase_if(fixes_,
                [&](const LoggedFix& logged) { return is_marked ? !logged.is_in_use : logged.receiver != first; });
  const bool is_ellipsoidal = (std::lround(parameter("GPS_DRV_OPTIONS")) & kEllipsoidOption) != 0;
  const auto stated =
      std::ranges::find_if(fixes_, [](const LoggedFix& logged) { return logged.separation_m.has_value(); });
  streams_.heights = is_ellipsoidal || stated != fixes_.end() ? Heights::kEllipsoid : Heights::kSeaLevel;
  double separation_m = stated != fixes_.end() ? stated->separation_m.value() : 0;
  const std::array lever_arms{antennaOf(parameters_, {"GPS1_POS_", "GPS_POS1_"}, "INS_POS1_"),
                              antennaOf(parameters_, {"GPS2_POS_", "GPS_POS2_"}, "INS_POS1_")};
  std::set<int> used;
  for (LoggedFix& logged : fixes_) {
    separation_m = logged.separation_m.value_or(separation_m);
    if (!is_ellipsoidal) logged.fix.position.height_m += separation_m;
    if (logged.receiver < std::ssize(lever_arms)) logged.fix.lever_arm = lever_arms[logged.receiver];
    streams_.fixes.push_back(logged.fix);
    used.insert(logged.receiver);
  }
  noteUnfixed(receivers_[used.empty() ? 0 : *used.begin()].unfixed, file, streams_);
  if (!used.empty() && *used.rbegin() > 0)
    streams_.findings.assume(
        "receiver-in-use", file,
        used.size() > 1
            ? "the autopilot changed between receivers, and its choice is followed."
            : phrase("the fixes are those of receiver {}, which the autopilot flew by.", *used.begin() + 1));
  for (auto& [key, reason] : reasons_) {
    if (*reason == '\0' && (key.first.starts_with("GP") || key.first == "UBX3") && !used.empty() &&
        !used.contains(key.second))
      reason = kAnotherIsUsed;
  }
}

Streams DataFlashMessages::finish(const std::string& file) {
  constexpr double kServoMount = 1;
  if (streams_.triggers.empty()) streams_.triggers = std::move(commands_);
  chooseFixes(file);
  // Servos report their own angles, from the airframe. Recent versions report their targets instead, which are level.
  const bool counts_from_airframe =
      mount_leaves_target_ && (parameter("MNT1_TYPE") == kServoMount || parameter("MNT_TYPE") == kServoMount);
  for (const auto& [reported, on_airframe] : mount_) {
    if (!counts_from_airframe) streams_.gimbal.push_back(reported);
    if (counts_from_airframe && on_airframe.norm() > 0) streams_.gimbal.push_back({reported.t, on_airframe});
  }
  for (const auto& [key, reason] : reasons_) {
    if (!key.first.empty())
      streams_.account.entries.push_back(
          {file, key.second == 0 || key.first.ends_with('2') ? key.first : fmt::format("{} {}", key.first, key.second),
           reason});
  }
  return std::move(streams_);
}

}  // namespace triptych::app
