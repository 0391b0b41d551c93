#include "app/pipeline/group/shared_mosaic.h"

#include "app/pipeline/ground.h"

namespace triptych::app {
namespace {

struct Laid {
  FlightRun* run = nullptr;
  Ground ground;
  std::vector<mosaic::PlacedFrame> frames;

  [[nodiscard]] const nav::WorldFrame& world() const { return run->results().solution.world; }
};

Eigen::AlignedBox3d boundsOf(const Laid& laid, const nav::WorldFrame& world) {
  const nav::Pose from_own = world.from(laid.world());
  Eigen::AlignedBox3d box;
  for (const mosaic::PlacedFrame& frame : laid.frames) {
    for (const Vector3d& point : frame.footprint) box.extend(from_own * point);
  }
  return box;
}

/// Whether the gap between them is no wider than the two together. A wider one would leave the mosaic mostly empty.
bool areNear(const Laid& first, const Laid& second) {
  if (!first.world().isOnEarth() || !second.world().isOnEarth()) return false;
  const Eigen::AlignedBox3d own = boundsOf(first, first.world());
  const Eigen::AlignedBox3d other = boundsOf(second, first.world());
  return own.exteriorDistance(other) <= own.diagonal().norm() + other.diagonal().norm();
}

/// The largest set in which each is near to another.
std::vector<Laid*> largestCluster(std::vector<Laid>& all) {
  std::vector<Laid*> largest;
  for (Laid& seed : all) {
    if (std::ranges::count(largest, &seed) > 0) continue;
    std::vector<Laid*> cluster{&seed};
    for (std::size_t reached = 0; reached < cluster.size(); ++reached) {
      for (Laid& other : all) {
        if (std::ranges::count(cluster, &other) == 0 && areNear(*cluster[reached], other)) cluster.push_back(&other);
      }
    }
    if (cluster.size() > largest.size()) largest = std::move(cluster);
  }
  return largest;
}

/// Lays all on one ground, and returns their frames in the first one's world.
std::vector<mosaic::PlacedFrame> layTogether(const std::vector<Laid*>& cluster) {
  std::vector<GroundEvidence> evidence;
  evidence.reserve(cluster.size());
  for (const Laid* laid : cluster) evidence.push_back({&laid->run->results().solution, laid->run->plan().terrain});
  const Ground ground = sharedGround(evidence, cluster.front()->ground);

  std::vector<mosaic::PlacedFrame> all;
  for (Laid* laid : cluster) {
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
  for (Laid* laid : cluster) {
    const nav::Pose from_first = laid->world().from(cluster.front()->world());
    Relief& own = laid->run->results().solution.relief = relief;
    for (Vector3d& point : own.points) point = from_first * point;
  }
  return all;
}

/// Makes one mosaic: that of `owner` alone, or with none the shared one.
using MosaicMaking =
    std::function<mosaic::MosaicFacts(const mosaic::MosaicJob&, const FlightRun* owner, bool is_thermal)>;

/// Thermal frames among ordinary ones get a mosaic of their own, beside it.
mosaic::MosaicFacts make(const MosaicMaking& making, const mosaic::PieceStore& pieces, const FlightRun* owner,
                         const Laid& laid, std::vector<mosaic::PlacedFrame> frames) {
  const Job& job = laid.run->job();
  const auto paint = [&](std::span<const mosaic::PlacedFrame> own, bool is_thermal) {
    mosaic::MosaicOptions options = job.plan.mosaic.value();
    options.ground_sigma_m = laid.ground.sigma_m;
    options.has_layers &= !is_thermal;
    return making({laid.world(), *laid.ground.surface, own, options, pieces}, owner, is_thermal);
  };
  const std::span deep(std::stable_partition(frames.begin(), frames.end(), std::not_fn(&mosaic::PlacedFrame::is_deep)),
                       frames.end());
  if (deep.empty() || deep.size() == frames.size()) return paint(frames, false);
  paint(deep, true);
  job.findings.assume("thermal-mosaic", "The sixteen-bit frames have a mosaic of their own, mosaic-thermal.tif.");
  return paint(std::span(frames).first(frames.size() - deep.size()), false);
}

std::optional<mosaic::MosaicFacts> layAndMake(std::deque<FlightRun>& runs, const mosaic::PieceStore& pieces,
                                              const MosaicMaking& making) {
  std::vector<Laid> all;
  for (FlightRun& run : runs) {
    Results& results = run.results();
    const std::optional<Ground> ground = chooseGround(run.job(), results.solution);
    if (!ground) continue;
    results.ground = ground->description;
    Laid laid{&run, *ground, layOnGround(run.job(), *ground, results.solution)};
    if (run.plan().mosaic && !laid.frames.empty()) all.push_back(std::move(laid));
  }
  if (all.empty()) return std::nullopt;

  const std::vector<Laid*> cluster = largestCluster(all);
  const std::vector<mosaic::PlacedFrame> frames = cluster.size() > 1 ? layTogether(cluster) : cluster.front()->frames;
  const mosaic::MosaicFacts shared = make(making, pieces, nullptr, *cluster.front(), frames);
  for (const Laid& laid : all) {
    Results& results = laid.run->results();
    if (std::ranges::count(cluster, &laid) > 0) {
      results.mosaic = shared;
      continue;
    }
    results.mosaic = make(making, pieces, laid.run, laid, laid.frames);
    results.findings.warn(
        "mosaic-not-shared",
        "It lies too far from the other flights to share their mosaic, and has its own in its folder.");
  }
  return shared;
}

}  // namespace

std::optional<mosaic::MosaicFacts> makeMosaics(std::deque<FlightRun>& runs, const mosaic::PieceStore& pieces,
                                               const fs::path& file) {
  return layAndMake(runs, pieces, [&](const mosaic::MosaicJob& job, const FlightRun* owner, bool is_thermal) {
    const fs::path own = owner != nullptr ? owner->staging() / kMosaicFile : file;
    return mosaic::writeGlobalMosaic(is_thermal ? mosaic::fileBeside(own, kThermalName) : own, job,
                                     runs.front().job().progress);
  });
}

void prepareMosaics(std::deque<FlightRun>& runs, const mosaic::PieceStore& pieces,
                    const std::optional<mosaic::Share>& share) {
  layAndMake(runs, pieces, [&](const mosaic::MosaicJob& job, const FlightRun* /*owner*/, bool /*is_thermal*/) {
    mosaic::prepareGlobalMosaic(job, share, runs.front().job().progress);
    return mosaic::MosaicFacts();
  });
}

}  // namespace triptych::app
