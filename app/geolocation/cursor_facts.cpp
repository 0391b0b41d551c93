#include "app/geolocation/cursor_facts.h"

#include <fmt/core.h>

#include "app/import/recordings/frame_telemetry.h"
#include "app/results/verdict.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

std::optional<Vector3d> velocityAt(const Flight& recording, const Solution& solution, double t) {
  constexpr double kSpan = 1;  // s
  for (const double from : {t - kSpan / 2, t, t - kSpan}) {
    const auto first = aircraftAt(recording, solution, from);
    const auto second = aircraftAt(recording, solution, from + kSpan);
    if (first && second) return solution.world.worldFromNed(*first).conjugate() * (*second - *first) / kSpan;
  }
  return std::nullopt;
}

std::optional<Quaterniond> bodyAt(const Flight& recording, const Solution& solution, double t) {
  if (!solution.filtered.empty() && t >= solution.best.front().t && t <= solution.best.back().t)
    return nav::rotationFromRpy(nearestIn<nav::TrajectoryPoint>(solution.best, t).attitude);
  const std::vector<Frame>& frames = recording.video ? recording.video->frames : recording.frames;
  return frames.empty() ? std::nullopt : nearestIn<Frame>(frames, t).telemetry.ned_from_body;
}

double compassDegrees(double angle) {
  return std::fmod(degrees(angle) + 720, 360);
}

}  // namespace

std::optional<Vector3d> aircraftAt(const Flight& recording, const Solution& solution, double t) {
  if (auto solved = nav::positionAt(solution.world, solution.best, t)) return solved;
  const auto fix = solution.world.isOnEarth() ? fixAt(recording.fixes, t) : std::nullopt;
  return fix ? std::optional(solution.world.toWorld(fix->position)) : std::nullopt;
}

std::optional<Bearings> bearingsAt(const Geolocator& locator, const FrameResult& view, const Vector2d& pixel) {
  const std::optional<Vector3d> point = locator.groundAt(view, pixel);
  if (!point) return std::nullopt;
  const double range_m = (*point - view.world_from_camera->position).norm();
  const double step_m = range_m / view.camera.fx;
  Matrix2d by_ground;
  for (int axis = 0; axis < 2; ++axis) {
    const Vector3d step = locator.world().worldFromNed(*point) * Vector3d::Unit(axis) * step_m;
    by_ground.col(axis) =
        (view.posed().project(*point + step).value_or(pixel) - view.posed().project(*point).value_or(pixel)) / step_m;
  }
  if (by_ground.determinant() == 0) return std::nullopt;
  return Bearings{locator.world().toGeodetic(*point), range_m, by_ground.col(0).normalized(),
                  by_ground.inverse().col(0).norm()};
}

double headingAt(const Flight& recording, const Solution& solution, double t) {
  constexpr double kSlowest = 0.5;  // m/s
  if (const auto body = bodyAt(recording, solution, t)) return nav::rpyFromRotation(*body).z();
  const Vector3d velocity = velocityAt(recording, solution, t).value_or(Vector3d::Zero());
  return velocity.head<2>().norm() > kSlowest ? std::atan2(velocity.y(), velocity.x()) : NAN;
}

Vector3d gimbalAnglesOf(const Telemetry& telemetry) {
  return nav::rpyFromRotation(telemetry.ned_from_body.value_or(Quaterniond::Identity()).conjugate() *
                              telemetry.ned_from_camera * nav::lineOfSightRotation(Vector3d::Zero()).conjugate());
}

std::vector<Fact> factsAt(const Geolocator& locator, double t, const std::optional<FrameResult>& view,
                          const PlaceStyle& style) {
  const Flight& recording = locator.recording();
  const Solution& solution = locator.solution();
  const FlightClock clock = recording.clock();
  std::vector<Fact> facts{{"Time", fmt::format("{:.2f} s", t - clock.start_t)}};
  if (clock.utc_at_zero) facts.emplace_back("UTC", clock.utcAt(t));
  if (const auto position = view ? view->world_from_camera->position : aircraftAt(recording, solution, t)) {
    const nav::Geodetic place = solution.world.toGeodetic(*position);
    facts.emplace_back("Aircraft", style.placeText(solution.world, place));
    facts.emplace_back("Height", PlaceStyle{.is_above_sea = true}.heightText(solution.world, place));
    if (const auto ground = locator.ground() != nullptr ? locator.ground()->heightAt(place) : std::nullopt)
      facts.emplace_back("", fmt::format("{:.1f} m above the ground", place.height_m - *ground));
  }
  if (const auto velocity = velocityAt(recording, solution, t))
    facts.emplace_back("Speed", fmt::format("{:.1f} m/s", velocity->head<2>().norm()));
  const std::optional<Quaterniond> body = bodyAt(recording, solution, t);
  if (const double heading = headingAt(recording, solution, t); std::isfinite(heading))
    facts.emplace_back(body ? "Heading" : "Course", fmt::format("{:.0f}°", compassDegrees(heading)));
  if (!view) return facts;
  const nav::Pose& camera = view->world_from_camera.value();
  const Vector3d angles =
      gimbalAnglesOf({.ned_from_camera = solution.world.worldFromNed(camera.position).conjugate() * camera.rotation,
                      .ned_from_body = body});
  facts.emplace_back("Gimbal",
                     fmt::format("{:.1f}° from {}, {:.1f}° {}", compassDegrees(angles.z()), body ? "the nose" : "north",
                                 std::abs(degrees(angles.y())), angles.y() < 0 ? "down" : "up"));
  if (const auto centre = bearingsAt(locator, *view, view->camera.centre())) {
    facts.emplace_back("Centre", style.placeText(solution.world, centre->place));
    facts.emplace_back("Range", lengthText(centre->range_m));
  }
  return facts;
}

}  // namespace triptych::app
