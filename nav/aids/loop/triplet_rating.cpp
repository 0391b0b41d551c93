#include "nav/aids/loop/triplet_rating.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <fmt/core.h>

#include "nav/aids/loop/false_relief.h"
#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"
#include "nav/tracks/constraint_model.h"

namespace triptych::nav {
namespace {

constexpr int kThird = 12;  // The third pose's first column.

/// Medians over the points that are in all three frames.
struct Sightings {
  double stored_parallax = 0;
  double loop_parallax = 0;
  double stored_parallax_sigmas = 0;
  double plane_cosine = 0;  ///< Between the epipolar planes of the two baselines.
  double range_m = 0;
  double area = 0;  ///< Of all of them, in the third frame.
};

double angleBetween(const Vector3d& a, const Vector3d& b) {
  return std::atan2(a.cross(b).norm(), a.dot(b));
}

Sightings measureSightings(const std::vector<Track>& tracks, const PoseTable& poses) {
  std::array<std::vector<double>, 5> values;
  std::vector<Vector2d> points;
  for (const Track& track : tracks) {
    if (track.size() < 3) continue;
    std::array<Vector3d, 3> rays;
    for (int i = 0; i < 3; ++i)
      rays[i] = poses.at(track[i].frame).camera_from_world.transpose() * track[i].point.homogeneous();
    const Vector3d landmark = landmarkPosition(track, poses, fitLandmark(track, poses, {}));
    const double range = (landmark - poses.at(track[2].frame).position).norm();
    values[0].push_back(angleBetween(rays[0], rays[1]));
    values[1].push_back(angleBetween(rays[1], rays[2]));
    values[2].push_back(parallaxInSigmas({track[0], track[1]}, poses));
    values[3].push_back(std::abs(rays[0].cross(rays[1]).normalized().dot(rays[1].cross(rays[2]).normalized())));
    values[4].push_back(std::isfinite(range) ? range : std::numeric_limits<float>::max());
    points.push_back(track[2].point);
  }
  return {median(values[0]), median(values[1]), median(values[2]),
          median(values[3]), median(values[4]), areaCovered(points)};
}

/// The third position's variances along its principal axes, given exact stored poses. Only the prior on relative
/// attitude is used, as a narrow view cannot tell rotation from translation without it.
Vector3d fixVariances(const Rows& rows, const MatrixXd& prior) {
  constexpr double kVague = 1e-12;  // Keeps a degenerate fix finite.
  Matrix6d information = rows.jacobian.rightCols<6>().transpose() * rows.jacobian.rightCols<6>();
  const Matrix3d shared = prior.block<3, 3>(kAttitude, kThird + kAttitude);
  const Matrix3d turn = prior.block<3, 3>(kAttitude, kAttitude) +
                        prior.block<3, 3>(kThird + kAttitude, kThird + kAttitude) - shared - shared.transpose();
  information.block<3, 3>(kAttitude, kAttitude) += (turn + kVague * Matrix3d::Identity()).inverse();
  information.diagonal().array() += kVague;
  const Matrix3d covariance = ldltSolve(information, MatrixXd::Identity(6, 3)).topRows<3>();
  return Eigen::SelfAdjointEigenSolver<Matrix3d>().computeDirect(covariance).eigenvalues().cwiseMax(kVague);
}

void rateUncertainty(const Rows& rows, const MatrixXd& prior, TripletRating& rating) {
  const Vector3d variances = fixVariances(rows, prior);
  rating.fix_sigma_m = std::sqrt(variances.maxCoeff());
  rating.conditioning = std::sqrt(variances.minCoeff() / variances.maxCoeff());
  const MatrixXd cross = rows.jacobian * prior.middleCols<3>(kThird + kPosition);
  const double before = prior.diagonal().segment<3>(kThird + kPosition).sum();
  const double gain = (cross.transpose() * ldltSolve(innovationCovariance(rows, prior), cross)).trace();
  rating.sigma_before_m = std::sqrt(before);
  rating.sigma_after_m = std::sqrt(std::max(before - gain, 0.0));
}

void remarkOnWeaknesses(const Sightings& seen, double share_of_frame, const TrackForm& form, TripletRating& rating) {
  constexpr int kEnoughPoints = 25;
  constexpr double kEnoughParallaxSigmas = 20;
  constexpr double kEnoughOfFrame = 0.06;
  constexpr double kSigmaShareOfRange = 0.03;
  constexpr double kNearRightAngle = 0.25;  // A cosine: within 15 degrees.
  const auto weakIf = [&](bool is_so, std::string remark) {
    if (!is_so) return;
    rating.verdict = TripletRating::Verdict::kWeak;
    rating.remarks.push_back(std::move(remark));
  };
  weakIf(rating.common_points < kEnoughPoints,
         fmt::format("only {} points are in all three frames; choose frames that overlap more", rating.common_points));
  weakIf(
      seen.stored_parallax_sigmas < kEnoughParallaxSigmas,
      fmt::format("the first two frames are only {:.2g} m apart, too near to range ground {:.0f} m away; choose them "
                  "farther apart",
                  rating.stored_baseline_m, rating.range_m));
  weakIf(
      share_of_frame < kEnoughOfFrame,
      fmt::format("the common points cover only {:.0f}% of the third frame; choose one more squarely over that ground",
                  100 * share_of_frame));
  weakIf(rating.fix_sigma_m > kSigmaShareOfRange * rating.range_m,
         fmt::format("the points place the third frame only to {:.3g} m in one direction", rating.fix_sigma_m));
  weakIf(form.traits().needs_aligned_baselines && seen.plane_cosine < kNearRightAngle,
         "the two baselines are at right angles, where the three-view constraint loses its scale; choose a third frame "
         "along the first two's line, or another constraint");
  if (rating.sigma_after_m > 0.9 * rating.sigma_before_m)
    rating.remarks.emplace_back(
        "the third frame's position is known about as well as the stored ones', so it gains little");
}

}  // namespace

int countCommon(std::span<const Track> tracks) {
  return static_cast<int>(std::ranges::count_if(tracks, [](const Track& track) { return track.size() == 3; }));
}

std::optional<TripletRating> lackOfCommonGround(std::span<const Track> tracks) {
  const int common = countCommon(tracks);
  if (common >= kFewestCommonPoints) return std::nullopt;
  return TripletRating::unusable(
      fmt::format("the frames show no common ground: {} points are in all three, and {} are needed", common,
                  kFewestCommonPoints),
      common);
}

double areaCovered(std::span<const Vector2d> points) {
  const auto count = static_cast<double>(points.size());
  Vector2d mean = Vector2d::Zero();
  for (const Vector2d& point : points) mean += point / count;
  Matrix2d scatter = Matrix2d::Zero();
  for (const Vector2d& point : points) scatter += (point - mean) * (point - mean).transpose() / count;
  return 12 * std::sqrt(std::max(scatter.determinant(), 0.0));
}

TripletRating rateGeometry(const std::vector<Track>& inliers, const std::map<int, Pose>& poses, const MatrixXd& prior,
                           const Camera& camera, const TrackForm& form) {
  constexpr double kLeastParallaxSigmas = 4;
  if (auto lack = lackOfCommonGround(inliers)) return *lack;
  const Sightings seen = measureSightings(inliers, PoseTable(poses));
  const auto second = std::next(poses.begin());
  TripletRating rating{.common_points = countCommon(inliers),
                       .stored_baseline_m = (second->second.position - poses.begin()->second.position).norm(),
                       .loop_baseline_m = (poses.rbegin()->second.position - second->second.position).norm(),
                       .stored_parallax = seen.stored_parallax,
                       .loop_parallax = seen.loop_parallax};
  if (seen.stored_parallax_sigmas < kLeastParallaxSigmas) {
    rating.verdict = TripletRating::Verdict::kUnusable;
    rating.remarks = {"the first two frames were taken from one place, so they cannot range the ground"};
    return rating;
  }
  rating.range_m = seen.range_m;
  Linearisation fit = ConstraintModel(inliers, {{&form}}).linearise({.poses = poses});
  discountFalseRelief(fit, inliers, poses);
  rateUncertainty(fit.rows, prior, rating);
  remarkOnWeaknesses(seen, seen.area * camera.fx * camera.fy / (camera.width * camera.height), form, rating);
  return rating;
}

}  // namespace triptych::nav
