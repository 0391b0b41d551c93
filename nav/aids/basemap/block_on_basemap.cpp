#include "nav/aids/basemap/block_on_basemap.h"

#include "nav/aids/basemap/basemap_fix.h"
#include "nav/maps/relief.h"

namespace triptych::nav {
namespace {

constexpr int kErrors = 3 + kMotionSize;

std::vector<Vector3d> groundSeenBy(const Block& block, std::span<const int> views) {
  std::vector<Vector3d> landmarks;
  for (const TiePoint& point : block.points) {
    if (std::ranges::any_of(point.seen,
                            [&](const ImagePoint& seen) { return std::ranges::binary_search(views, seen.view); }))
      landmarks.push_back(point.position);
  }
  return landmarks;
}

Registration locate(const Block& block, std::span<const int> usable, const WorldFrame& world, const Basemap& map,
                    const Stretch& stretch) {
  const std::vector<int> counts = pointsPerView(block);
  std::vector<int> views;
  std::ranges::copy_if(usable, std::back_inserter(views),
                       [&](int view) { return stretch.holds(view) && (counts[view] > 0 || block.points.empty()); });
  const std::vector<Vector3d> landmarks = groundSeenBy(block, views);
  Vector3d middle = landmarks.empty() ? stretch.centre : Vector3d::Zero();
  for (const Vector3d& landmark : landmarks) middle += landmark / landmarks.size();
  if (const View* lone = views.size() == 1 && landmarks.empty() ? &block.views[views[0]] : nullptr;
      lone && lone->height_prior)
    middle = lone->world_from_camera.position + Vector3d(0, 0, lone->height_prior->height_m);
  return locateViews(block, views, world, map, stretch.map_shift, sigmasOf(stretch, middle));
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
  return {fixOnBasemap(world, found, problem, found.lead, stretch.is_locked), coarse.error[kMotionHeading],
          coarse.error[kMotionScale]};
}

}  // namespace

GroundSigmas sigmasOf(const Stretch& stretch, const Vector3d& point) {
  MatrixXd ground(2, kErrors);
  ground << -MatrixXd::Identity(2, 3), BlockMotion{stretch.centre}.poseByError(point).topRows(2);
  const VectorXd sigmas = stretch.covariance.diagonal().cwiseSqrt();
  // Caps the linearised sigma, since a rotation moves the point by at most twice its distance from the centre.
  const double place_m = std::min(worstSigma(ground * stretch.covariance * ground.transpose()),
                                  sigmas[0] + sigmas.segment<2>(3).norm() + (point - stretch.centre).norm());
  return {place_m, sigmas[3 + kMotionHeading], sigmas[3 + kMotionScale], sigmas[3 + 2]};
}

Registration locateViews(const Block& block, std::span<const int> views, const WorldFrame& world, const Basemap& map,
                         const Vector3d& shift, const GroundSigmas& uncertainty) {
  std::map<int, Pose> frames;
  for (const int view : views) frames[view] = block.views[view].world_from_camera;
  return map.locate(world, frames, groundSeenBy(block, views), shift, uncertainty);
}

BlockFixes fixBlockOnBasemap(Block& block, std::span<const int> usable, const WorldFrame& world,
                             std::span<const ViewGroup> groups, const Basemap& map,
                             const std::optional<TerrainMap>& terrain, const std::set<int>& off,
                             std::vector<BasemapTie>& ties) {
  constexpr double kUnknownGround = 1000;  // m
  constexpr double kLoosened = 15;
  constexpr double kMostShiftPixels = 3;
  constexpr double kMostShift = 30;  // m
  const MapTraits traits{map.shiftSigma() * Vector3d(1, 1, 0), std::max(kMostShiftPixels * map.pixelSize(), kMostShift),
                         off};
  std::map<int, BasemapTie> by_view;  // A stretch that is fixed twice keeps its last.
  BlockFixes fixes = walkBlock(block, groups, traits, [&](const Stretch& stretch) {
    Registration found = locate(block, usable, world, map, stretch);
    const bool has_heights = terrain && standOnTerrain(*terrain, world, found);
    const double ground_sigma_m = has_heights ? terrain->shiftSigma().z() : kUnknownGround;
    StretchFix result = fixStretch(block, world, stretch, found, ground_sigma_m);
    if (!result.fix.isAccepted()) return result;
    const RobustFit& fit = result.fix.fit;
    found.sigma_m *= std::max(fit.misfit, 1.0);
    // Heights that came from the block's own points would only hold it at the tilt that it has now.
    if (!has_heights && !block.points.empty()) found.height_sigma_m *= kLoosened;
    const auto first = static_cast<int>(std::find(stretch.group.begin() + stretch.begin, stretch.group.end(), true) -
                                        stretch.group.begin());
    by_view[first] = {std::move(found), {}, has_heights, ground_sigma_m * fit.error.tail<3>()[0]};
    return result;
  });
  for (auto& [view, tie] : by_view) {
    if (fixes.is_fixed[view]) ties.push_back(std::move(tie));
  }
  return fixes;
}

}  // namespace triptych::nav
