#include "app/pipeline/checks/dome_check.h"

#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "app/results/verdict.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

/// The mean second derivative of the points' depth over the plan (1/m), which is positive for a dome.
double groundCurvature(std::span<const Vector3d> points, const Vector2d& centre, double radius) {
  Eigen::Matrix4d normal = 1e-9 * Eigen::Matrix4d::Identity();
  Eigen::Vector4d right = Eigen::Vector4d::Zero();
  for (const Vector3d& point : points) {
    const Vector2d plan = (point.head<2>() - centre) / radius;
    const Eigen::Vector4d terms(1, plan.x(), plan.y(), plan.squaredNorm() / 2);
    normal += terms * terms.transpose();
    right += terms * point.z();
  }
  return normal.ldlt().solve(right)[3] / square(radius);
}

}  // namespace

std::optional<Check> checkDome(const Flight& flight, const Solution& solution) {
  constexpr std::size_t kFewestFrames = 8;
  constexpr std::size_t kFewestPoints = 100;
  constexpr double kSigmas = 3;
  constexpr double kShareOfHeight = 0.0125;
  std::vector<std::pair<Vector2d, Vector2d>> leans;  // Each camera's place, and its axis less the recorded one.
  std::vector<double> levels;
  Vector2d centre = Vector2d::Zero();
  Vector2d mean_lean = Vector2d::Zero();
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    if (solution.frames[i].status != FrameStatus::kMatched) continue;
    const nav::Pose& pose = solution.frames[i].world_from_camera.value();
    const Vector3d axis = pose.rotation * Vector3d::UnitZ();
    const Vector3d recorded = flight.frames[i].telemetry.ned_from_camera * Vector3d::UnitZ();
    if (std::min(axis.z(), recorded.z()) < std::cos(radians(20))) continue;
    leans.emplace_back(pose.position.head<2>(), (axis - recorded).head<2>());
    levels.push_back(pose.position.z());
    centre += leans.back().first;
    mean_lean += leans.back().second;
  }
  if (flight.hasImu() || leans.size() < kFewestFrames || solution.tie_points.size() < kFewestPoints)
    return std::nullopt;
  const auto count = static_cast<double>(leans.size());
  double spread = 1e-9;
  double along = 0;
  double squares = 0;
  for (const auto& [place, lean] : leans) {
    spread += (place - centre / count).squaredNorm();
    along -= (place - centre / count).dot(lean - mean_lean / count);  // Over a dome, the cameras look inward.
    squares += (lean - mean_lean / count).squaredNorm();
  }
  const double by_cameras = along / spread;
  const double sigma = std::sqrt(std::max(squares - along * by_cameras, 0.0) / (2 * count - 3) / spread);

  std::vector<double> radii;
  std::vector<double> depths;
  for (const Vector3d& point : solution.tie_points) {
    radii.push_back((point.head<2>() - centre / count).norm());
    depths.push_back(point.z());
  }
  const double radius = nav::quantile(std::move(radii), 0.95);
  const double by_ground = groundCurvature(solution.tie_points, centre / count, radius);
  const bool is_shown = by_cameras * by_ground > 0 && std::abs(by_cameras) > kSigmas * sigma;
  const double sag_m = is_shown ? std::min(std::abs(by_cameras), std::abs(by_ground)) * square(radius) / 2 : 0;
  const double height_m = std::abs(nav::median(std::move(depths)) - nav::median(std::move(levels)));
  return Check{"dome",
               sag_m,
               kShareOfHeight * height_m,
               is_shown ? fmt::format("The cameras lean with the ground, which shows a false {} of {}. Control points, "
                                      "a calibration or some oblique photos would level it.",
                                      by_ground > 0 ? "dome" : "bowl", lengthText(sag_m))
                        : "The cameras do not lean with the ground, so the block shows no false dome.",
               sag_m / 2,
               sag_m / 2};
}

}  // namespace triptych::app
