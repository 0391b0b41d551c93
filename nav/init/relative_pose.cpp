#include "nav/init/relative_pose.h"

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

/// `second_from_first`, by the direct linear transform, with the points that lie far off its plane weighed down.
Matrix3d homographyOf(std::span<const RayPair> rays) {
  constexpr int kPasses = 3;
  std::vector<double> residuals(rays.size(), 1);
  Matrix3d homography;
  for (int pass = 0; pass < kPasses; ++pass) {
    const double knee = 2 * median(residuals) + 1e-9;
    MatrixXd normal = MatrixXd::Zero(9, 9);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const Matrix3d across = skew(rays[i].second);
      MatrixXd rows(3, 9);
      for (int column = 0; column < 3; ++column) rows.middleCols(3L * column, 3) = across * rays[i].first[column];
      normal += rows.transpose() * rows / (1 + square(residuals[i] / knee));
    }
    homography = Matrix3d(symmetricEigenOf(normal).vectors.col(0).data());
    for (std::size_t i = 0; i < rays.size(); ++i)
      residuals[i] = rays[i].second.cross((homography * rays[i].first).normalized()).norm();
  }
  return std::copysign(1, rays[0].second.dot(homography * rays[0].first)) * homography;
}

/// The two ways to write a homography as R + t n', each with no direction yet. Both keep the length of the middle
/// singular vector, and of one of two vectors between the other two.
std::array<RelativePose, 2> decomposed(Matrix3d homography, const Vector3d& into_scene) {
  const SymmetricEigen stretch = symmetricEigenOf(homography.transpose() * homography);
  homography /= std::sqrt(stretch.values[1]);
  const Vector3d middle = stretch.vectors.col(1);
  const Vector3d longest =
      std::sqrt(std::max(1 - stretch.values[0] / stretch.values[1], 1e-12)) * stretch.vectors.col(2);
  const Vector3d shortest =
      std::sqrt(std::max(stretch.values[2] / stretch.values[1] - 1, 1e-12)) * stretch.vectors.col(0);
  const auto poseOf = [&](const Vector3d& kept) {
    const Vector3d normal = middle.cross(kept);
    Matrix3d before;
    Matrix3d after;
    before << middle, kept, normal;
    after << homography * middle, homography * kept, (homography * middle).cross(homography * kept);
    return RelativePose{Quaterniond(before * after.transpose()).normalized(), Vector3d::Zero(),
                        std::copysign(1, normal.dot(into_scene)) * normal};
  };
  return {poseOf((longest + shortest).normalized()), poseOf((longest - shortest).normalized())};
}

}  // namespace

std::vector<RelativePose> relativePosesOf(std::span<const RayPair> rays, double sigma) {
  constexpr std::size_t kFewestRays = 8;
  constexpr double kKnee = 2;
  constexpr int kIterations = 8;
  constexpr double kBehindPenalty = 10;  // For each point, in squared sigmas.
  constexpr double kAlikeShare = 1.3;
  if (rays.size() < kFewestRays) return {};
  Vector3d into_scene = Vector3d::Zero();
  for (const RayPair& pair : rays) into_scene += pair.first;

  std::array<RelativePose, 2> poses = decomposed(homographyOf(rays), into_scene);
  std::array<double, 2> costs{};
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const auto fitAt = [&](const VectorXd& turn) {
      return fitBaseline(rays, expRotation(turn) * poses[i].first_from_second, sigma, kKnee);
    };
    const Minimum least =
        minimise([&](const VectorXd& turn) { return fitAt(turn).residuals; }, VectorXd::Zero(3), kIterations);
    const EpipolarFit fit = fitAt(least.unknowns);
    poses[i].first_from_second = expRotation(least.unknowns) * poses[i].first_from_second;
    poses[i].direction = fit.direction;
    // One more sigma for each point keeps two near-perfect fits alike.
    costs[i] = 1 + least.cost / static_cast<double>(rays.size()) + kBehindPenalty * (1 - fit.share_in_front);
  }
  std::vector<RelativePose> alike;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (costs[i] <= kAlikeShare * std::ranges::min(costs)) alike.push_back(poses[i]);
  }
  std::ranges::sort(alike, {}, [](const RelativePose& pose) { return -std::abs(pose.first_from_second.w()); });
  return alike;
}

}  // namespace triptych::nav
