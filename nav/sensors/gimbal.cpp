#include "nav/sensors/gimbal.h"

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

/// Of the two angles, the one that moves more.
std::vector<double> sweptAngle(std::span<const PanTilt> angles) {
  double pans = 0;
  double tilts = 0;
  for (std::size_t i = 1; i < angles.size(); ++i) {
    pans += std::abs(angles[i].pan - angles[i - 1].pan);
    tilts += std::abs(angles[i].tilt - angles[i - 1].tilt);
  }
  std::vector<double> swept;
  for (const PanTilt& angle : angles) swept.push_back(pans >= tilts ? angle.pan : angle.tilt);
  return swept;
}

/// The frames at which the angle turns back by `least` or more, and the first and last. Smaller wobbles are noise.
std::vector<int> turningPoints(const std::vector<double>& angle, double least) {
  std::vector<int> turns{0};
  int farthest = 0;
  double direction = 0;
  for (int i = 1; i < std::ssize(angle); ++i) {
    const double change = angle[i] - angle[farthest];
    if (change * direction > 0) {
      farthest = i;
    } else if (std::abs(change) >= least) {
      if (direction != 0) turns.push_back(farthest);
      direction = change;
      farthest = i;
    }
  }
  turns.push_back(static_cast<int>(angle.size()) - 1);
  return turns;
}

}  // namespace

PanTilt panTiltOf(const Vector3d& line_of_sight) {
  return {std::atan2(line_of_sight.y(), line_of_sight.z()),
          std::atan2(line_of_sight.x(), line_of_sight.tail<2>().norm())};
}

std::vector<PanTilt> steerGimbal(const GimbalPlan& plan, std::span<const Pose> mounts,
                                 std::span<const Camera> cameras) {
  constexpr double kReached = 0.98;  // A fraction of the limit, so that rounding does not cause an extra step.
  std::vector<PanTilt> angles;
  double offset = 0;
  double direction = 1;
  for (std::size_t i = 0; i < mounts.size(); ++i) {
    angles.push_back(plan.aim ? panTiltOf(mounts[i].inverse() * *plan.aim)
                              : PanTilt{plan.rest.pan + offset, plan.rest.tilt});
    if (!plan.scan_limit) continue;
    if (offset * direction >= kReached * *plan.scan_limit) direction = -direction;
    offset += direction * std::atan(cameras[i].halfWidth());
  }
  return angles;
}

std::vector<Matrix3d> encoderJacobians(std::span<const Quaterniond> body_from_camera, double sigma) {
  constexpr double kScaleSigma = 0.01;
  constexpr double kBacklashSigma = radians(0.05);
  std::vector<Vector3d> turns;
  Vector3d mean = Vector3d::Zero();
  for (const Quaterniond& rotation : body_from_camera)
    mean += turns.emplace_back(logRotation(rotation * body_from_camera.front().conjugate())) / body_from_camera.size();
  std::vector<Matrix3d> jacobians;
  Vector3d direction = Vector3d::Zero();  // Of the last move. The slack stays on that side while the gimbal rests.
  for (std::size_t i = 0; i < turns.size(); ++i) {
    const Vector3d step = turns[i] - turns[i > 0 ? i - 1 : 0];
    if (step.norm() > 6 * sigma + kBacklashSigma) direction = step.normalized();
    jacobians.emplace_back((kScaleSigma * (turns[i] - mean)).asDiagonal()).col(2) = kBacklashSigma * direction;
  }
  return jacobians;
}

int Scan::sweeps() const {
  return std::ranges::max(sweep_of) + 1;
}

bool Scan::isDownward(int frame) const {
  return std::ranges::binary_search(downward, frame);
}

int Scan::period() const {
  std::vector<double> gaps;
  for (std::size_t i = 1; i < downward.size(); ++i) gaps.push_back(downward[i] - downward[i - 1]);
  return static_cast<int>(median(gaps));
}

std::optional<Scan> recogniseScan(std::span<const PanTilt> angles, double sigma, double view) {
  constexpr int kFewestSweeps = 3;
  if (std::ssize(angles) <= kFewestSweeps) return std::nullopt;
  const std::vector<double> angle = sweptAngle(angles);
  const std::vector<int> turns = turningPoints(angle, std::max(0.4 * view, 8 * sigma));
  std::vector<double> steps;
  for (std::size_t i = 1; i < angle.size(); ++i) steps.push_back(std::abs(angle[i] - angle[i - 1]));
  const double step = quantile(steps, 0.75);
  // A scan to one side never looks straight down. The middle of its sweeps then serves.
  const double low = quantile(angle, 0.02);
  const double high = quantile(angle, 0.98);
  const double middle = low <= step / 2 && high >= -step / 2 ? 0 : (low + high) / 2;

  Scan scan{std::vector<int>(angles.size(), -1)};
  for (int sweep = 0; sweep + 1 < std::ssize(turns); ++sweep) {
    int nearest = turns[sweep];
    for (int i = turns[sweep]; i <= turns[sweep + 1]; ++i) {
      if (scan.sweep_of[i] < 0 && steps[std::max(i - 1, 0)] > step / 4) scan.sweep_of[i] = sweep;
      if (std::abs(angle[i] - middle) < std::abs(angle[nearest] - middle)) nearest = i;
    }
    if (std::abs(angle[nearest] - middle) <= 0.75 * step && !scan.isDownward(nearest)) scan.downward.push_back(nearest);
  }
  const bool steps_by_parts_of_frames = step > std::max(0.05 * view, 4 * sigma);
  return steps_by_parts_of_frames && std::ssize(scan.downward) >= kFewestSweeps ? std::optional(scan) : std::nullopt;
}

}  // namespace triptych::nav
