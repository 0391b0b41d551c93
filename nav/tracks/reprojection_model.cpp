#include "nav/tracks/reprojection_model.h"

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

constexpr double kNarrowestLoss = 4;
constexpr double kGuardingLoss = 100;  // Nearly least squares for inliers, but one diverging track cannot dominate.
constexpr double kHopeless = 1e4;
constexpr double kTrackOutlierSigmas = 3.3;

struct PartialSum {
  PoseEquations equations;
  double cost = 0;
};

}  // namespace

bool isInlier(const Track& track, const LandmarkFit& fit, double noise_scale) {
  return fit.is_sound && fit.cost / square(noise_scale) <= chiSquareBound(freedomsOf(track), kTrackOutlierSigmas);
}

ReprojectionModel::ReprojectionModel(Tracks tracks, const State& state, const Options& options)
    : tracks_(std::move(tracks)), options_(options), prior_(options.depth) {
  if (options.begin_at_median_depth && prior_.inverse_depth > 0) prior_.weight = 3 / prior_.inverse_depth;
  loss_scale_ = lossScaleAt(PoseTable(state.poses));
}

double ReprojectionModel::lossScaleAt(const PoseTable& poses) const {
  std::vector<double> costs;
  for (const auto& [id, track] : tracks_) {
    if (track.size() < 2 || track.back().frame != options_.newest_frame) continue;
    costs.push_back(fitLandmark(track, poses, prior_).cost / square(options_.noise_scale) / freedomsOf(track));
  }
  return costs.empty() ? kNarrowestLoss : std::max(kNarrowestLoss, 2 * quantile(std::move(costs), 0.75));
}

Linearisation ReprojectionModel::linearise(const State& state) {
  const PoseTable poses(state.poses);
  std::vector<const Track*> usable;
  for (const auto& [id, track] : tracks_) {
    if (track.size() >= 2) usable.push_back(&track);
  }
  const double precision = 1 / square(options_.noise_scale);
  constexpr std::size_t kTracksPerTask = 128;
  // The deterministic reduction adds in the same order on any number of threads.
  const PartialSum sum = tbb::parallel_deterministic_reduce(
      tbb::blocked_range<std::size_t>(0, usable.size(), kTracksPerTask), PartialSum{PoseEquations(poses.columns())},
      [&](const tbb::blocked_range<std::size_t>& range, PartialSum part) {
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
          const LandmarkFit fit = fitLandmark(*usable[i], poses, prior_);
          const double cost = fit.cost * precision;
          const double knee =
              // The scale of the Cauchy loss.
              (loss_scale_ > 0 ? loss_scale_ : kGuardingLoss) * freedomsOf(*usable[i]);
          const double weight = 1 / (1 + cost / knee);
          part.cost += knee * std::log1p(std::min(cost / knee, kHopeless));
          if (fit.is_sound && cost / knee < kHopeless) part.equations.add(*usable[i], poses, fit, weight * precision);
        }
        return part;
      },
      [](PartialSum a, const PartialSum& b) {
        a.equations.information += b.equations.information;
        a.equations.gradient += b.equations.gradient;
        a.cost += b.cost;
        return a;
      });
  return {sum.equations.rows(poses), sum.cost};
}

bool ReprojectionModel::revise(const State& state) {
  if (loss_scale_ == 0) return false;
  const PoseTable poses(state.poses);
  if (prior_.weight > options_.depth.weight) {
    prior_ = options_.depth;
    loss_scale_ = lossScaleAt(poses);
  } else if (loss_scale_ > 4 * kNarrowestLoss) {
    loss_scale_ = std::min(lossScaleAt(poses), std::max(loss_scale_ / 10, kNarrowestLoss));
  } else {
    dropOutliers(poses);
    loss_scale_ = 0;
  }
  return true;
}

void ReprojectionModel::dropOutliers(const PoseTable& poses) {
  for (auto& [id, track] : tracks_) {
    while (track.size() >= 2) {
      const LandmarkFit fit = fitLandmark(track, poses, prior_);
      if (isInlier(track, fit, options_.noise_scale)) break;
      // With three observations the wrong one cannot be identified, so drop the newest: the older ones agreed before.
      track.erase(track.size() <= 3 ? std::prev(track.end()) : track.begin() + static_cast<std::ptrdiff_t>(fit.worst));
    }
  }
  std::erase_if(tracks_, [](const auto& entry) { return entry.second.size() < 2; });
}

}  // namespace triptych::nav
