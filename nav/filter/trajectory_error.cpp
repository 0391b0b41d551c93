#include "nav/filter/trajectory_error.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

std::vector<TrajectoryError> errorsAgainst(const Trajectory& estimate, const Trajectory& truth) {
  std::vector<TrajectoryError> errors;
  for (const TrajectoryPoint& point : estimate) {
    const std::optional<Vector3d> true_offset = positionAt(WorldFrame(point.position), truth, point.t);
    if (!true_offset) continue;
    const auto after = std::ranges::lower_bound(truth, point.t, {}, &TrajectoryPoint::t);
    const auto before = after->t == point.t ? after : std::prev(after);
    const double share = before == after ? 0 : (point.t - before->t) / (after->t - before->t);
    const Vector3d velocity = before->velocity + share * (after->velocity - before->velocity);
    const Vector3d attitude = before->attitude + share * (after->attitude - before->attitude).unaryExpr(&wrapAngle);
    errors.push_back(
        {&point, -*true_offset, point.velocity - velocity, (point.attitude - attitude).unaryExpr(&wrapAngle)});
  }
  return errors;
}

}  // namespace triptych::nav
