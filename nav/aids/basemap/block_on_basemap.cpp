#include "nav/aids/basemap/block_on_basemap.h"

#include "nav/aids/basemap/basemap_fix.h"
#include "nav/maps/relief.h"

namespace triptych::nav {
namespace {

constexpr int kErrors = 3 + kMotionSize;

Registration locate(const Block& block, std::span<const int> usable, const WorldFrame& world, const Basemap& map,
                    const Stretch& stretch) {
  std::vector<Vector3d> landmarks;
  for (const TiePoint& point : block.points) {
    if (const int view = firstViewOf(point); view >= stretch.begin && view < stretch.end)
      landmarks.push_back(point.position);
  }
  const std::vector<int> counts = pointsPerView(block);
  std::map<int, Pose> frames;
  for (const int view : usable) {
    if (view >= stretch.begin && view < stretch.end && (counts[view] > 0 || block.points.empty()))
      frames[view] = block.views[view].world_from_camera;
  }
  Vector3d middle = landmarks.empty() ? stretch.centre : Vector3d::Zero();
  for (const Vector3d& landmark : landmarks) middle += landmark / landmarks.size();
  MatrixXd ground(2, kErrors);
  ground << -MatrixXd::Identity(2, 3), BlockMotion{stretch.centre}.poseByError(middle).topRows(2);
  const VectorXd sigmas = stretch.covariance.diagonal().tail<kMotionSize>().cwiseSqrt();
  // Caps the linearised sigma, since a rotation moves the middle by at most twice its distance from the centre.
  const double place_m = std::min(worstSigma(ground * stretch.covariance * ground.transpose()),
                                  sigmas.head<2>().norm() + map.shiftSigma() + (middle - stretch.centre).norm());
  return map.locate(world, frames, landmarks, stretch.map_shift,
                    {place_m, sigmas[kMotionHeading], sigmas[kMotionScale], sigmas.z()});
}

StretchFix fixStretch(const Block& block, const WorldFrame& world, const Stretch& stretch, const Registration& found,
                      double ground_sigma_m) {
  constexpr double kLinearSigma = 0.03;
  const VectorXd variances = stretch.covariance.diagonal().tail<kMotionSize>();
  BlockMotion coarse{stretch.centre};
  if (variances[kMotionHeading] > square(kLinearSigma)) coarse.error[kMotionHeading] = found.turn;
  if (variances[kMotionScale] > square(kLinearSigma)) coarse.error[kMotionScale] = std::log(found.scale);
  const auto pose_at = [&](int view, const VectorXd& errors) {
    const BlockMotion motion{stretch.centre, errors};
    const Pose pose = motion.moved(coarse.moved(block.views[view].world_from_camera));
    return std::pair(pose, motion.poseByError(pose.position));
  };
  BasemapProblem problem{MatrixXd::Identity(kErrors + 3, kErrors + 3), pose_at, stretch.map_shift, 0, ground_sigma_m};
  problem.covariance.topLeftCorner<kErrors, kErrors>() = stretch.covariance;
  return {fixOnBasemap(world, found, problem), coarse.error[kMotionHeading], coarse.error[kMotionScale]};
}

}  // namespace

BlockFixes fixBlockOnBasemap(Block& block, std::span<const int> usable, const WorldFrame& world,
                             const BlockUncertainty& uncertainty, const Basemap& map,
                             const std::optional<TerrainMap>& terrain, const std::set<int>& off,
                             std::vector<BasemapTie>& ties) {
  constexpr double kUnknownGround = 1000;  // m
  constexpr double kMostShiftPixels = 3;
  constexpr double kMostShift = 30;  // m
  const MapTraits traits{map.shiftSigma() * Vector3d(1, 1, 0), std::max(kMostShiftPixels * map.pixelSize(), kMostShift),
                         off};
  std::map<int, BasemapTie> by_first_view;
  BlockFixes fixes = walkBlock(block, uncertainty, traits, [&](const Stretch& stretch) {
    Registration found = locate(block, usable, world, map, stretch);
    const bool has_heights = terrain && standOnTerrain(*terrain, world, found);
    const double ground_sigma_m = has_heights ? terrain->shiftSigma().z() : kUnknownGround;
    StretchFix result = fixStretch(block, world, stretch, found, ground_sigma_m);
    if (!result.fix.isAccepted()) return result;
    const RobustFit& fit = result.fix.fit;
    found.sigma_m *= std::max(fit.misfit, 1.0);
    by_first_view[stretch.begin] = {std::move(found), {}, has_heights, ground_sigma_m * fit.error.tail<1>()[0]};
    return result;
  });
  for (auto& [view, tie] : by_first_view) {
    if (fixes.is_fixed[view]) ties.push_back(std::move(tie));
  }
  return fixes;
}

}  // namespace triptych::nav
