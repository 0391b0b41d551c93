#include "app/import/recordings/frame_telemetry.h"

#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

template <typename Record>
struct Between {
  const Record& before;
  const Record& after;
  double share = 0;
};

/// The records around `t`. In a long gap, or beyond either end, one of them must lie very close to `t`.
template <typename Record>
std::optional<Between<Record>> between(std::span<const Record> records, double t) {
  constexpr double kLongestBridge = 5;  // s
  constexpr double kJustBeside = 0.1;
  if (records.empty()) return std::nullopt;
  const auto after =
      std::min(std::max(std::ranges::lower_bound(records, t, {}, &Record::t), records.begin() + 1), records.end() - 1);
  const Record& before = after == records.begin() ? *after : *std::prev(after);
  const double span = after->t - before.t;
  const bool is_bridged = t >= before.t && t <= after->t && span <= kLongestBridge;
  if (!is_bridged && std::abs(nearestIn(records, t).t - t) > kJustBeside) return std::nullopt;
  return Between<Record>{before, *after, span > 0 ? (t - before.t) / span : 0};
}

Quaterniond headingOf(const Quaterniond& ned_from_body) {
  return nav::rotationFromRpy({0, 0, nav::rpyFromRotation(ned_from_body).z()});
}

void aim(const Quaterniond& ned_from_camera, double sigma_tilt_deg, double sigma_heading_deg, Telemetry& telemetry) {
  telemetry.ned_from_camera = ned_from_camera;
  telemetry.sigma_tilt = radians(sigma_tilt_deg);
  telemetry.sigma_heading = radians(sigma_heading_deg);
  telemetry.is_tilt_guessed = false;
}

void takeAim(const Between<Aim>& aims, Telemetry& telemetry) {
  const Aim& nearer = aims.share < 0.5 ? aims.before : aims.after;
  telemetry.height_above_take_off_m = nearer.height_above_take_off_m;
  telemetry.height_above_target_m = nearer.height_above_target_m;
  if (nearer.ned_from_body) telemetry.ned_from_body = nearer.ned_from_body;
  if (!nearer.ned_from_camera) return;
  const Quaterniond attitude = aims.before.ned_from_camera.value_or(*nearer.ned_from_camera)
                                   .slerp(aims.share, aims.after.ned_from_camera.value_or(*nearer.ned_from_camera));
  // A turret that reports its target's position knows its heading far better than a compass does.
  nearer.height_above_target_m ? aim(attitude, 1, 1, telemetry) : aim(attitude, 2, 10, telemetry);
}

}  // namespace

std::optional<Quaterniond> attitudeAt(std::span<const Attitude> attitudes, double t) {
  const auto found = between(attitudes, t);
  return found ? std::optional(found->before.rotation.slerp(found->share, found->after.rotation)) : std::nullopt;
}

std::optional<Quaterniond> gimbalAt(const Streams& streams, double t) {
  std::optional<Quaterniond> camera = attitudeAt(streams.gimbal, t);
  if (!camera || !nearestIn<Attitude>(streams.gimbal, t).follows_heading) return camera;
  const auto body = attitudeAt(streams.attitudes, t);
  return body ? std::optional(headingOf(*body) * *camera) : std::nullopt;
}

std::optional<nav::GnssFix> fixAt(std::span<const nav::GnssFix> fixes, double t) {
  const auto found = between(fixes, t);
  if (!found) return std::nullopt;
  const auto& [before, after, share] = *found;
  const nav::WorldFrame local(before.position);
  const Vector3d step = local.toWorld(after.position);
  return nav::GnssFix{t,
                      local.toGeodetic(share * step),
                      std::max(before.sigma_h_m, after.sigma_h_m),
                      std::max(before.sigma_v_m, after.sigma_v_m),
                      step / std::max(after.t - before.t, 1e-6),
                      0,
                      before.lever_arm};
}

void giveTelemetry(const Streams& streams, std::span<const nav::GnssFix> fixes, const nav::Pose& body_from_camera,
                   double stamp_sigma_s, Frame& frame) {
  Telemetry& telemetry = frame.telemetry;
  const std::optional<nav::GnssFix> fix = fixAt(fixes, frame.t);
  const std::optional<Quaterniond> logged = attitudeAt(streams.attitudes, frame.t);
  const Vector3d course = fix ? *fix->velocity_ned : Vector3d::UnitX();
  const Quaterniond ned_from_body = logged.value_or(nav::rotationFromRpy({0, 0, std::atan2(course.y(), course.x())}));
  telemetry.ned_from_body = logged;
  if (fix) {
    telemetry.position = nav::WorldFrame(fix->position)
                             .toGeodetic(telemetry.from_antenna_ned.value_or(
                                 ned_from_body * (body_from_camera.position - fix->lever_arm)));
    telemetry.sigma_h_m = std::hypot(fix->sigma_h_m, stamp_sigma_s * course.head<2>().norm());
    telemetry.sigma_v_m = std::hypot(fix->sigma_v_m, stamp_sigma_s * course.z());
  }
  if (!telemetry.hasAttitude() && (!telemetry.sigma_heading || logged || gimbalAt(streams, frame.t))) {
    telemetry.ned_from_camera = ned_from_body * body_from_camera.rotation;
    if (logged) aim(telemetry.ned_from_camera, 6, 15, telemetry);
    if (const auto gimbal = gimbalAt(streams, frame.t)) aim(*gimbal, 2, 10, telemetry);
  }
  if (const auto aims = between<Aim>(streams.aims, frame.t)) takeAim(*aims, telemetry);
}

}  // namespace triptych::app
