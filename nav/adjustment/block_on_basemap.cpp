#include "nav/adjustment/block_on_basemap.h"

#include "nav/fixes/basemap_fix.h"
#include "nav/fixes/relief.h"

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
  // However it turns, the middle stays within twice its distance from the centre.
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

/// What a stretch's last try found, and how far down that put its ground.
struct Found {
  Registration registration;
  double ground_shift_m = 0;
  double misfit = 1;
};

void addMapPoints(Block& block, const Found& found, const Vector3d& map_shift) {
  const Registration& registration = found.registration;
  const double sigma_m = registration.sigma_m * std::max(found.misfit, 1.0);
  const Vector3d sigmas(sigma_m, sigma_m, registration.height_sigma_m);
  for (const auto& [seen, on_map] : registration.matches) {
    const Vector3d position = on_map + map_shift + Vector3d(0, 0, found.ground_shift_m);
    const auto pixel = block.cameraOf(seen.frame).project(seen.point.homogeneous());
    if (pixel)
      block.points.push_back({position, {{seen.frame, *pixel, 1}}, {{position, sigmas.cwiseInverse().asDiagonal()}}});
  }
}

}  // namespace

BlockFixes fixBlockOnBasemap(Block& block, std::span<const int> usable, const WorldFrame& world,
                             const BlockDoubt& doubt, const Basemap& map, const std::optional<TerrainMap>& terrain,
                             const std::set<int>& off) {
  constexpr double kUnknownGround = 1000;  // m
  constexpr double kMostShiftPixels = 3;
  constexpr double kMostShift = 30;  // m
  const MapTraits traits{map.shiftSigma() * Vector3d(1, 1, 0), std::max(kMostShiftPixels * map.pixelSize(), kMostShift),
                         off};
  std::map<int, Found> by_first_view;
  BlockFixes fixes = walkBlock(block, doubt, traits, [&](const Stretch& stretch) {
    Registration found = locate(block, usable, world, map, stretch);
    const double ground_sigma_m =
        terrain && standOnTerrain(*terrain, world, found) ? terrain->shiftSigma().z() : kUnknownGround;
    StretchFix result = fixStretch(block, world, stretch, found, ground_sigma_m);
    if (const RobustFit& fit = result.fix.fit; result.fix.isAccepted())
      by_first_view[stretch.begin] = {std::move(found), ground_sigma_m * fit.error.tail<1>()[0], fit.misfit};
    return result;
  });
  for (const auto& [view, found] : by_first_view) {
    if (fixes.is_fixed[view]) addMapPoints(block, found, fixes.map_shift);
  }
  return fixes;
}

}  // namespace triptych::nav
