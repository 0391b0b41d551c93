#include "nav/aids/basemap/basemap_fix.h"

#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"
#include "nav/maps/cell_ledger.h"

namespace triptych::nav {
namespace {

/// Two rows for each match: the north and east offset of its map position from its ray, at ground level.
Rows rowsAt(const WorldFrame& world, const Registration& found, const BasemapProblem& problem, const VectorXd& error) {
  const Eigen::Index pose_errors = error.size() - 8;
  const Eigen::Index count = std::ssize(found.matches);
  Rows rows{{}, MatrixXd::Zero(2 * count, error.size()), VectorXd(2 * count)};
  for (Eigen::Index i = 0; i < count; ++i) {
    const auto& [seen, on_map] = found.matches[i];
    const auto [pose, by_errors] = problem.pose_at(seen.frame, error.segment(3, pose_errors));
    const Matrix3d level_from_world = world.worldFromNed(on_map).conjugate().toRotationMatrix();
    Vector3d arm = on_map + problem.map_shift + error.head<3>() - pose.position;
    arm.z() += problem.ground_shift_m + problem.ground_unit_m * error.tail<3>()[0];
    arm.head<2>() += found.shared_sigma_m * error.tail<2>();
    const Vector3d direction = pose.rotation * seen.point.homogeneous();
    const Vector3d local = level_from_world * direction;
    const Vector2d lean = local.head<2>() / local.z();
    Eigen::Matrix<double, 2, 3> aside;
    aside << Matrix2d::Identity(), -lean;
    const Matrix2d noise =
        square(found.sigma_m) * Matrix2d::Identity() + square(found.height_sigma_m) * lean * lean.transpose();
    const MatrixXd whitened = whitenedBy(noise, aside) * level_from_world;
    const double depth = (level_from_world * arm).z() / local.z();
    rows.residual.segment<2>(2 * i) = whitened * arm;
    rows.jacobian.middleRows<2>(2 * i) << -whitened,
        whitened * (by_errors.middleRows<3>(kPosition) - depth * skew(direction) * by_errors.middleRows<3>(kAttitude)),
        Matrix2d::Zero(), -problem.ground_unit_m * whitened.col(2), -found.shared_sigma_m * whitened.leftCols<2>();
  }
  return rows;
}

}  // namespace

bool standOnTerrain(const TerrainMap& map, const WorldFrame& world, Registration& found) {
  std::vector<MapMatch> standing;
  for (const MapMatch& match : found.matches) {
    Geodetic place = world.toGeodetic(match.on_map);
    const auto height = map.surface->heightAt(place);
    place.height_m = height.value_or(0);
    if (height) standing.push_back({match.seen, world.toWorld(place)});
  }
  if (2 * standing.size() <= found.matches.size()) return false;
  found.matches = std::move(standing);
  found.height_sigma_m = map.sigma_m;
  return true;
}

MapFix fixOnBasemap(const WorldFrame& world, const Registration& found, const BasemapProblem& problem, double lead,
                    bool is_locked) {
  using Outcome = MapFix::Outcome;
  constexpr double kMostMisfit = 4;
  constexpr double kTractPatches = 3;
  MapFix fix{found.has_map ? Outcome::kContradicted : Outcome::kNothingThere, found.record};
  if (!fix.record.reason.empty()) return fix;
  if (!checkLead(fix.record, lead, is_locked)) return {Outcome::kInconclusive, fix.record};
  std::vector<RowWorth> worths;
  for (std::size_t i = 0; i < found.matches.size(); ++i) {
    const auto [north, east] = cellOf(found.matches[i].on_map, kTractPatches * found.patch_m);
    for (const int axis : {0, 1})
      worths.push_back({problem.shares.empty() ? 1 : problem.shares[i], {2 * north + axis, east}});
  }
  const Eigen::Index size = problem.covariance.cols();
  MatrixXd covariance = MatrixXd::Identity(size + 2, size + 2);
  covariance.topLeftCorner(size, size) = problem.covariance;
  fix.fit = fitRobustly(
      covariance, VectorXd::Zero(size + 2), [&](const VectorXd& error) { return rowsAt(world, found, problem, error); },
      worths);
  for (Eigen::Index i = 0; i < std::ssize(found.matches); ++i)
    fix.record.residuals.push_back(
        {world.toGeodetic(found.matches[i].on_map), fix.fit.residuals.segment<2>(2 * i).norm() * found.sigma_m});
  fix.record.inliers = fix.fit.inliers / 2;
  fix.check(Gate::atMost("misfit (sigmas)", fix.fit.misfit, kMostMisfit),
            fmt::format("the patches miss any one pose by {:.0f} times their error", fix.fit.misfit),
            Outcome::kContradicted);
  fix.conclude();
  return fix;
}

}  // namespace triptych::nav
