#include "app/pipeline/group/shared_mosaic.h"

#include "app/pipeline/surface/ground.h"

namespace triptych::app {
namespace {

Eigen::AlignedBox3d boundsOf(const LaidFrames& laid, const nav::WorldFrame& world) {
  const nav::Pose from_own = world.from(laid.world());
  Eigen::AlignedBox3d box;
  for (const mosaic::PlacedFrame& frame : laid.frames) {
    for (const Vector3d& point : frame.footprint) box.extend(from_own * point);
  }
  return box;
}

/// Whether the gap between them is no wider than their two diagonals together. A wider one would leave the mosaic
/// mostly empty.
bool areNear(const LaidFrames& first, const LaidFrames& second) {
  if (!first.world().isOnEarth() || !second.world().isOnEarth()) return false;
  const Eigen::AlignedBox3d own = boundsOf(first, first.world());
  const Eigen::AlignedBox3d other = boundsOf(second, first.world());
  return own.exteriorDistance(other) <= own.diagonal().norm() + other.diagonal().norm();
}

/// The largest connected component under `areNear`.
std::vector<LaidFrames*> largestCluster(std::vector<LaidFrames>& all) {
  std::vector<LaidFrames*> largest;
  for (LaidFrames& seed : all) {
    if (std::ranges::count(largest, &seed) > 0) continue;
    std::vector<LaidFrames*> cluster{&seed};
    for (std::size_t reached = 0; reached < cluster.size(); ++reached) {
      for (LaidFrames& other : all) {
        if (std::ranges::count(cluster, &other) == 0 && areNear(*cluster[reached], other)) cluster.push_back(&other);
      }
    }
    if (cluster.size() > largest.size()) largest = std::move(cluster);
  }
  return largest;
}

/// Projects all the flights' frames onto one ground surface, and returns them in the first flight's world frame.
std::vector<mosaic::PlacedFrame> layTogether(const std::vector<LaidFrames*>& cluster) {
  std::vector<GroundEvidence> evidence;
  evidence.reserve(cluster.size());
  for (const LaidFrames* laid : cluster)
    evidence.push_back({&laid->run->results().solution, laid->run->plan().terrain});
  const Ground ground = sharedGround(evidence, cluster.front()->ground);

  std::vector<mosaic::PlacedFrame> all;
  for (LaidFrames* laid : cluster) {
    const Job& job = laid->run->job();
    Findings told_already;
    laid->ground = ground;
    laid->run->results().ground = ground.description;
    const nav::Pose from_own = cluster.front()->world().from(laid->world());
    for (mosaic::PlacedFrame& frame : layOnGround({job.flight, job.plan, job.library, job.progress, told_already},
                                                  ground, laid->run->results().solution)) {
      frame.world_from_camera = from_own * frame.world_from_camera;
      frame.vehicle = laid->run->project().focus;
      for (Vector3d& point : frame.footprint) point = from_own * point;
      all.push_back(std::move(frame));
    }
  }
  const Relief relief = reliefUnder(cluster.front()->world(), *ground.surface, all);
  for (LaidFrames* laid : cluster) {
    const nav::Pose from_first = laid->world().from(cluster.front()->world());
    Relief& own = laid->run->results().solution.relief = relief;
    for (Vector3d& point : own.points) point = from_first * point;
  }
  return all;
}

}  // namespace

std::vector<LaidFrames> shareMosaics(std::vector<LaidFrames> flights) {
  if (flights.empty()) return {};
  const std::vector<LaidFrames*> cluster = largestCluster(flights);
  std::vector<mosaic::PlacedFrame> frames = cluster.size() > 1 ? layTogether(cluster) : cluster.front()->frames;
  std::vector<LaidFrames> mosaics{{cluster.front()->run, cluster.front()->ground, std::move(frames)}};
  for (LaidFrames& laid : flights) {
    if (std::ranges::count(cluster, &laid) > 0) {
      if (laid.run != mosaics.front().run) mosaics.front().sharers.push_back(laid.run);
      continue;
    }
    laid.run->results().findings.warn(
        "mosaic-not-shared",
        "It lies too far from the other flights to share their mosaic, and has its own in its folder.");
    mosaics.push_back(std::move(laid));
  }
  return mosaics;
}

}  // namespace triptych::app
