#include "nav/aids/sequential/sequential_aid.h"

#include <fmt/core.h>

#include "nav/aids/sequential/imu_tuning.h"
#include "nav/geometry/statistics.h"
#include "nav/tracks/constraint_model.h"

namespace triptych::nav {
namespace {

constexpr int kFewestInliers = 6;
// Far beyond chance for six degrees of freedom. The gate is there for false matches; real IMUs have heavy tails, and
// refusing true ones only lets the error grow.
constexpr double kCorrectionGate = 100;
constexpr double kRetestSlack = 1.5;  // Inflates the noise when tracks that have passed once are tested again.

int countEndingAt(const Tracks& tracks, int frame) {
  return static_cast<int>(std::ranges::count_if(
      tracks, [&](const auto& entry) { return entry.second.size() >= 2 && entry.second.back().frame == frame; }));
}

/// Judged on all tracks together, since a few slightly false ones always look like near landmarks.
bool showsNoParallax(const Tracks& tracks, const Filter& filter) {
  constexpr double kLeastSigmas = 4;
  const PoseTable poses(filter.state().poses);
  std::vector<double> parallaxes;
  for (const auto& [id, track] : tracks) parallaxes.push_back(parallaxInSigmas(track, poses));
  return quantile(std::move(parallaxes), 0.75) < kLeastSigmas;
}

}  // namespace

struct SequentialAid::Attempt {
  Filter filter;
  Tracks tracks;
  int inliers = 0;
  Vector6d correction;  ///< Of the newest pose.
  InertialVector inertial_correction;
  double chi_square = 0;
};

std::optional<double> SequentialAid::sceneDepth() const {
  return inverse_depth_ > 0 ? std::optional(1 / inverse_depth_) : std::nullopt;
}

/// In a hover there is no parallax, and depths fitted to noise would be small and make the position overconfident.
/// Landmarks are then held at the last median depth, or far away if none is known.
DepthPrior SequentialAid::depthPrior() const {
  constexpr double kFarOff = 1000;  // m
  // Any freedom in the depths would reward a false baseline, along which they could fit the noise.
  constexpr double kDepthSigmaShare = 0.01;
  if (!is_hovering_) return {inverse_depth_};
  const double depth = sceneDepth().value_or(kFarOff);
  return {1 / depth, depth / kDepthSigmaShare};
}

UpdateRecord SequentialAid::update(Filter& filter, const Tracks& seen) {
  UpdateRecord record = addFrame(filter, seen);
  const auto& poses = filter.state().poses;
  // A frame that shows what the one before it showed would only push useful baseline out of the window.
  if (poses.size() >= 3 && isRedundant(std::next(poses.rbegin())->first, std::next(poses.rbegin(), 2)->first)) {
    retire(filter, std::next(poses.rbegin())->first, false);
  } else if (std::ssize(poses) >= options_.window) {
    retire(filter, poses.begin()->first, true);
  }
  return record;
}

void SequentialAid::finish(Filter& filter) {
  while (!filter.state().poses.empty()) retire(filter, filter.state().poses.begin()->first, true);
}

SequentialAid::Attempt SequentialAid::attempt(const Filter& filter, const Tracks& tracks,
                                              bool begin_at_median_depth) const {
  const int frame = filter.state().newestFrame();
  ReprojectionModel model(tracks, filter.state(), {frame, noise_scale_, depthPrior(), begin_at_median_depth});
  Attempt result{filter};
  result.filter.fitRelative(model, ReprojectionModel::kIterations);
  result.tracks = model.tracks();
  // Inliers are counted at the final state, in case the fit's last step diverged.
  const PoseTable poses(result.filter.state().poses);
  std::erase_if(result.tracks, [&](const auto& entry) {
    return !isInlier(entry.second, fitLandmark(entry.second, poses, depthPrior()), kRetestSlack * noise_scale_);
  });
  result.inliers = countEndingAt(result.tracks, frame);
  result.correction = errorOf(filter.state().poses.at(frame), result.filter.state().poses.at(frame));
  result.inertial_correction = errorOf(filter.state().inertial, result.filter.state().inertial);
  result.chi_square = squaredMahalanobis(result.correction, filter.covariance({BlockId::pose(frame)}));
  return result;
}

/// The robust fit always chooses the inliers. Any other method then makes its own update of them, from the prior.
Filter SequentialAid::refitted(Filter filter, const Tracks& inliers) const {
  const PoseTable poses(filter.state().poses);
  std::vector<Track> tracks;
  for (const auto& [id, track] : inliers) tracks.push_back(options_.method.form->usablePart(track, poses));
  ConstraintModel model(std::move(tracks), {options_.method, noise_scale_, depthPrior()});
  filter.fitRelative(model, options_.method.mostIterations());
  return filter;
}

Tracks SequentialAid::extendedBy(const Tracks& seen) const {
  Tracks extended = tracks_;
  for (const auto& [id, track] : seen) {
    if (const auto held = extended.find(id); held != extended.end()) {
      held->second.push_back(track.back());
      continue;
    }
    Track unspent = track;
    if (const auto spent = spent_through_.find(id); spent != spent_through_.end())
      std::erase_if(unspent, [&](const Observation& observation) { return observation.frame <= spent->second; });
    if (unspent.size() >= 2) extended[id] = std::move(unspent);
  }
  return extended;
}

UpdateRecord SequentialAid::addFrame(Filter& filter, const Tracks& seen) {
  const int frame = filter.state().newestFrame();
  UpdateRecord record{.t = filter.state().inertial.t, .kind = Aid::kSequential, .frames = {frame}};
  constexpr double kSameInstant = 5e-3;  // s
  const bool is_simultaneous = record.t - std::exchange(last_t_, record.t) < kSameInstant;
  const Tracks extended = extendedBy(seen);
  const int offered = countEndingAt(extended, frame);
  if (offered < kFewestInliers) {
    record.reason = filter.state().poses.size() == 1
                        ? "no earlier frame to compare with"
                        : fmt::format("only {} points in common with recent frames", offered);
    return record;
  }

  is_hovering_ = showsNoParallax(extended, filter);
  Attempt best = attempt(filter, extended, false);
  if (inverse_depth_ > 0 && !is_hovering_ && (best.inliers < 0.8 * offered || best.chi_square > kCorrectionGate)) {
    Attempt second = attempt(filter, extended, true);
    if (second.inliers > best.inliers || (best.chi_square > kCorrectionGate && second.chi_square < best.chi_square))
      best = std::move(second);
  }
  record.inliers = best.inliers;
  record.innovation_m = best.correction.segment<3>(kPosition).norm();
  record.chi_square = best.chi_square;
  record.gate = kCorrectionGate;
  if (best.inliers < std::max(kFewestInliers, offered / 3)) {
    record.reason = fmt::format("only {} of {} points fit a motion that the IMU allows", best.inliers, offered);
  } else {
    // Frames that a rig takes together have no motion between them to judge the IMU by.
    const ImuNoiseScale noise = is_simultaneous ? filter.noiseScale() : tunedNoise(filter, best.filter);
    filter.setNoiseScale(noise);
    best.filter.setNoiseScale(noise);
    if (!(best.chi_square <= kCorrectionGate))
      record.reason = "the images ask for a correction far beyond the filter's uncertainty";
  }
  if (!record.reason.empty()) {
    if (best.inliers >= kFewestInliers) yieldIfContradicted(filter, best.inertial_correction);
    return record;
  }

  filter = options_.method == UpdateMethod() ? std::move(best.filter) : refitted(filter, best.tracks);
  tracks_ = std::move(best.tracks);
  contradictions_ = 0;
  record.accepted = true;
  record.residual_px = learnFromResiduals(filter);
  for (const auto& [id, track] : tracks_) {
    if (track.back().frame != frame) continue;
    for (const Observation& observation : track) record.frames.push_back(observation.frame);
  }
  std::ranges::sort(record.frames);
  record.frames.erase(std::unique(record.frames.begin(), record.frames.end()), record.frames.end());
  return record;
}

/// Estimates the scene's depth and the image noise from the newest frame's tracks. Returns their RMS residual (px).
double SequentialAid::learnFromResiduals(const Filter& filter) {
  const PoseTable poses(filter.state().poses);
  std::vector<double> inverse_depths;
  double cost = 0;
  double freedoms = 0;
  double squared_px = 0;
  double observations = 0;
  for (const auto& [id, track] : tracks_) {
    if (track.back().frame != filter.state().newestFrame()) continue;
    const LandmarkFit fit = fitLandmark(track, poses, depthPrior());
    if (fit.has_depth) inverse_depths.push_back(fit.parameters.z());
    cost += fit.cost;
    freedoms += freedomsOf(track);
    squared_px += fit.squared_px;
    observations += static_cast<double>(track.size());
  }
  if (!is_hovering_ && inverse_depths.size() >= kFewestInliers) inverse_depth_ = median(std::move(inverse_depths));
  // The noise may rise above the declared value but never falls below it, as correlated errors leave no residual.
  constexpr double kMemoryFreedoms = 500;
  const double variance = (kMemoryFreedoms * square(noise_scale_) + cost) / (kMemoryFreedoms + freedoms);
  noise_scale_ = std::clamp(std::sqrt(variance), 1.0, 4.0);
  return std::sqrt(squared_px / observations);
}

/// Several frames in a row that match each other but not the IMU mean that the filter has diverged. It then
/// marginalises the window, and inflates its covariance by the size of the rejected correction.
void SequentialAid::yieldIfContradicted(Filter& filter, const InertialVector& correction) {
  constexpr int kPatienceFrames = 3;
  if (++contradictions_ % kPatienceFrames != 0) return;
  while (filter.state().poses.size() > 1) retire(filter, filter.state().poses.begin()->first, true);
  InertialVector variance;
  for (int at = 0; at < kInertialSize; at += 3)
    variance.segment<3>(at).setConstant(correction.segment<3>(at).squaredNorm());
  filter.inflate(variance);
  recoveries_.push_back(filter.state().inertial.t);
}

bool SequentialAid::isRedundant(int frame, int previous_frame) const {
  constexpr double kLeastMotionPx = 10;
  std::vector<double> motions;
  for (const auto& [id, track] : tracks_) {
    const auto seen = std::ranges::find(track, frame, &Observation::frame);
    if (seen == track.end() || seen == track.begin() || std::prev(seen)->frame != previous_frame) continue;
    motions.push_back((seen->whitening * (seen->point - std::prev(seen)->point)).norm() * seen->sigma_px);
  }
  return motions.size() >= kFewestInliers && median(std::move(motions)) < kLeastMotionPx;
}

void SequentialAid::addTrack(PoseEquations& equations, const Track& track, const PoseTable& poses,
                             const LandmarkFit& fit) const {
  const TrackForm& form = *options_.method.form;
  form.add(equations, form.usablePart(track, poses), poses,
           {1 / square(noise_scale_), {}, options_.method.isSinglePass()}, &fit);
}

/// Marginalises a pose from the window. Tracks that use it are committed whole, or else lose that one observation.
void SequentialAid::retire(Filter& filter, int frame, bool commit_its_tracks) {
  const PoseTable poses(filter.state().poses);
  std::map<int, Pose> staying = filter.state().poses;
  staying.erase(frame);
  const PoseTable staying_poses(staying);
  PoseEquations committed(poses.columns());
  PoseEquations held(staying_poses.columns());
  const DepthPrior prior = depthPrior();
  evidence_.poses.push_back({frame, filter.state().poses.at(frame), filter.statedCovariance(BlockId::pose(frame))});

  for (auto& [id, track] : tracks_) {
    const auto seen = std::ranges::find(track, frame, &Observation::frame);
    if (seen != track.end() && commit_its_tracks) {
      const LandmarkFit fit = fitLandmark(track, poses, prior);
      if (!isInlier(track, fit, kRetestSlack * noise_scale_)) {
        track.clear();
        continue;
      }
      addTrack(committed, track, poses, fit);
      if (fit.has_depth) {
        evidence_.tie_points.push_back(landmarkPosition(track, poses, fit));
        evidence_.tie_frames.push_back(track.front().frame);
      }
      for (const Observation& observation : track) ++evidence_.inliers[observation.frame];
      evidence_.squared_px += fit.squared_px;
      evidence_.observations += static_cast<int>(track.size());
      spent_through_[id] = track.back().frame;
      track.clear();
    } else if (seen != track.end()) {
      ++evidence_.inliers[frame];
      track.erase(seen);
    }
    if (track.size() < 2) continue;
    const LandmarkFit fit = fitLandmark(track, staying_poses, prior);
    if (isInlier(track, fit, kRetestSlack * noise_scale_)) addTrack(held, track, staying_poses, fit);
  }
  std::erase_if(tracks_, [](const auto& entry) { return entry.second.size() < 2; });
  filter.updateRelative(committed.rows(poses), held.rows(staying_poses));
  filter.removePose(BlockId::pose(frame));
  const int oldest = staying.empty() ? frame : staying.begin()->first;
  std::erase_if(spent_through_, [&](const auto& entry) { return entry.second < oldest; });
}

}  // namespace triptych::nav
