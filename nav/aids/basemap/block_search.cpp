#include "nav/aids/basemap/block_search.h"

#include "nav/aids/basemap/block_on_basemap.h"
#include "nav/geometry/statistics.h"
#include "nav/graph/tie_points.h"
#include "nav/maps/relief.h"

namespace triptych::nav {
namespace {

/// Where a view looks, and how wide its ground is.
struct Glance {
  int view = 0;
  Vector3d middle;
  double width_m = 0;
};

std::vector<Glance> glancesOf(const Block& block, const ViewGroup& group, std::span<const int> usable) {
  std::vector<std::vector<double>> depths(block.views.size());
  for (const TiePoint& point : block.points) {
    for (const ImagePoint& seen : point.seen)
      depths[seen.view].push_back((block.views[seen.view].world_from_camera.inverse() * point.position).z());
  }
  std::vector<Glance> glances;
  for (const int view : usable) {
    const View& own = block.views[view];
    if (!group.holds[view] || (depths[view].empty() && (!block.points.empty() || !own.height_prior))) continue;
    const double depth = depths[view].empty() ? own.height_prior->height_m : median(depths[view]);
    glances.push_back(
        {view, own.world_from_camera * Vector3d(0, 0, depth), 2 * depth * block.cameraOf(view).halfWidth()});
  }
  return glances;
}

/// The views that look near a seed's ground.
struct SearchProbe {
  Glance seed;
  std::vector<int> views;
};

/// A narrow view shows little, so it takes more of them to make a picture.
double reachOfProbe(const Block& block, const Glance& seed) {
  return (block.isNarrow(block.views[seed.view]) ? 2 : 0.8) * seed.width_m;
}

SearchProbe probeAbout(const Block& block, const Glance& seed, std::span<const Glance> glances) {
  SearchProbe probe{seed};
  for (const Glance& other : glances) {
    if ((other.middle - seed.middle).norm() <= reachOfProbe(block, seed)) probe.views.push_back(other.view);
  }
  return probe;
}

/// Each has the most views among those that lie apart from the ones before it.
std::vector<SearchProbe> probesOf(const Block& block, std::span<const Glance> glances) {
  constexpr std::size_t kMostProbes = 3;
  constexpr std::size_t kMostSeeds = 300;
  std::vector<SearchProbe> all;
  for (std::size_t i = 0; i < glances.size(); i += 1 + glances.size() / kMostSeeds)
    all.push_back(probeAbout(block, glances[i], glances));
  std::ranges::stable_sort(all, std::greater(), [](const SearchProbe& probe) { return probe.views.size(); });
  std::vector<SearchProbe> chosen;
  for (const SearchProbe& probe : all) {
    const auto isNear = [&](const SearchProbe& other) {
      return (other.seed.middle - probe.seed.middle).norm() < 2 * reachOfProbe(block, probe.seed);
    };
    if (chosen.size() < kMostProbes && std::ranges::none_of(chosen, isNear)) chosen.push_back(probe);
  }
  return chosen;
}

GroundSigmas sigmasAt(const Block& block, const ViewGroup& group, const Glance& seed, double map_sigma_m) {
  constexpr double kLowestFlight = 10;  // m
  Stretch stretch = Stretch::startingFrom(group.uncertainty, map_sigma_m * Vector3d(1, 1, 0));
  GroundSigmas sigmas = sigmasOf(stretch, seed.middle);
  if (group.is_anywhere) sigmas.place_m = std::numeric_limits<double>::infinity();
  if (!group.is_scale_guessed) return sigmas;
  sigmas.least_scale = kLowestFlight / (seed.middle - block.views[seed.view].world_from_camera.position).norm();
  sigmas.place_m += 2 * (seed.middle - group.uncertainty.centre).norm();
  return sigmas;
}

void moveOntoMatch(Block& block, ViewGroup& group, WorldFrame& world, bool moves_origin, const Registration& found) {
  constexpr double kPlacePixels = 3;
  constexpr double kTurnSigma = 0.02;  // rad, and likewise for the scale.
  if (moves_origin)
    world = WorldFrame({found.middle_on_map.lat_deg, found.middle_on_map.lon_deg, world.origin().height_m});
  const Vector2d to = world.toWorld(found.middle_on_map).head<2>();
  moveGroup(block, group, found.middle.head<2>(), to, found.turn, found.scale);
  std::vector<double> grounds{found.middle.z()};
  for (const TiePoint& point : block.points) {
    if (group.holds[point.seen[0].view]) grounds.push_back(point.position.z());
  }
  VectorXd variances = group.uncertainty.covariance.diagonal();
  variances.head<2>().setConstant(square(kPlacePixels * found.pixel_m));
  variances.tail<2>().setConstant(square(kTurnSigma));
  group.uncertainty = {{to.x(), to.y(), median(std::move(grounds))}, variances.asDiagonal()};
  group.is_anywhere = group.is_scale_guessed = false;
  group.is_found = true;
}

/// Tries a match on the nearest ground that it does not show. Returns the lead that this adds.
double confirm(Block block, ViewGroup group, std::span<const int> usable, WorldFrame world, const Registration& found,
               const Basemap& map) {
  moveOntoMatch(block, group, world, true, found);
  std::vector<Glance> others = glancesOf(block, group, usable);
  const auto distanceOf = [&](const Glance& glance) {
    return (glance.middle - group.uncertainty.centre).head<2>().norm();
  };
  std::erase_if(others, [&](const Glance& glance) { return distanceOf(glance) < (found.side_m + glance.width_m) / 2; });
  if (others.empty()) return 0;
  const SearchProbe probe = probeAbout(block, std::ranges::min(others, {}, distanceOf), others);
  const Registration second =
      locateViews(block, probe.views, world, map, Vector3d::Zero(), sigmasAt(block, group, probe.seed, 0));
  return second.record.reason.empty() ? second.lead : 0;
}

}  // namespace

bool needsSearch(const Block& block, const ViewGroup& group) {
  constexpr double kShareOfRange = 0.5;
  constexpr double kLinearSigma = 0.05;
  if (group.is_anywhere || group.is_scale_guessed) return true;
  const MatrixXd& covariance = group.uncertainty.covariance;
  return drifts(block) && (worstSigma(covariance.topLeftCorner<2, 2>()) > kShareOfRange * medianRange(block) ||
                           covariance.diagonal().tail<2>().maxCoeff() > square(kLinearSigma));
}

std::vector<UpdateRecord> searchForGroup(Block& block, ViewGroup& group, std::span<const int> usable, WorldFrame& world,
                                         bool moves_origin, const Basemap& map) {
  std::vector<UpdateRecord> failures;
  for (const SearchProbe& probe : probesOf(block, glancesOf(block, group, usable))) {
    Registration found = locateViews(block, probe.views, world, map, Vector3d::Zero(),
                                     sigmasAt(block, group, probe.seed, map.shiftSigma()));
    if (found.record.reason.empty()) {
      const double more = found.lead < kFirstLead ? confirm(block, group, usable, world, found, map) : 0;
      if (checkLead(found.record, found.lead + more, false)) {
        moveOntoMatch(block, group, world, moves_origin, found);
        break;
      }
    }
    found.record.frames = probe.views;
    failures.push_back(std::move(found.record));
  }
  return failures;
}

}  // namespace triptych::nav
