#include "app/review/frame_passes.h"

#include <map>

#include "nav/aids/loop/keyframe.h"

namespace triptych::app {
namespace {

Vector3d centreOf(const FrameResult& frame) {
  Vector3d sum = Vector3d::Zero();
  for (const Vector3d& point : frame.footprint) sum += point;
  return sum / static_cast<double>(frame.footprint.size());
}

/// Between the footprints' centres, in diameters of the first. Nothing if either has none.
std::optional<double> separation(const FrameResult& first, const FrameResult& second) {
  if (first.footprint.empty() || second.footprint.empty()) return std::nullopt;
  return (centreOf(first) - centreOf(second)).norm() / (2 * (first.footprint.front() - centreOf(first)).norm());
}

}  // namespace

std::pair<int, int> passOver(std::span<const FrameResult> frames, int frame) {
  constexpr int kLeastReach = 2;
  const int count = static_cast<int>(frames.size());
  // The pass is limited in length, because in a small block all frames overlap and none would be left for a loop
  // closure.
  const auto end = [&](int step) {
    int reach = kLeastReach;
    for (; reach < count / 6; ++reach) {
      const int next = frame + step * (reach + 1);
      if (next < 0 || next >= count) break;
      if (frames[next].status != FrameStatus::kRejected && separation(frames[frame], frames[next]).value_or(1) >= 1)
        break;
    }
    return frame + step * reach;
  };
  return {end(-1), end(1)};
}

std::vector<int> framesOver(std::span<const FrameResult> frames, int frame, std::size_t most,
                            const std::function<bool(int)>& is_allowed) {
  constexpr double kFarthest = 0.7;
  std::multimap<double, int> by_separation;
  for (int other = 0; other < std::ssize(frames); ++other) {
    const double apart = separation(frames[frame], frames[other]).value_or(kFarthest);
    if (apart < kFarthest && is_allowed(other)) by_separation.emplace(apart, other);
  }
  std::vector<int> nearest;
  for (auto at = by_separation.begin(); at != by_separation.end() && nearest.size() < most; ++at)
    nearest.push_back(at->second);
  return nearest;
}

std::vector<std::pair<double, double>> spansForLoops(std::span<const FrameResult> frames) {
  constexpr int kMostTried = 400;
  constexpr double kNear = 0.7;  // Diameters.
  const int step = static_cast<int>(frames.size()) / kMostTried + 1;
  std::vector<std::pair<double, double>> spans;
  for (int frame = 0, last = -2 * step; frame < std::ssize(frames); frame += step) {
    const FrameResult& own = frames[frame];
    if (own.footprint.empty()) continue;
    const double diameter_m = 2 * (own.footprint.front() - centreOf(own)).norm();
    // Only ground that the flight has moved well away from, and turned back to, counts. A scan's next sweep does not.
    double farthest = 0;
    double flown_m = 0;
    bool is_possible = false;
    for (int other = frame - step; other >= 0 && !is_possible; other -= step) {
      if (frames[other].footprint.empty()) continue;
      const double apart = separation(own, frames[other]).value_or(NAN);
      const double away_m = (own.world_from_camera->position - frames[other].world_from_camera->position).norm();
      flown_m = std::max(flown_m, away_m);
      const double drift =
          std::sqrt(std::abs((own.covariance - frames[other].covariance).topLeftCorner<2, 2>().trace())) / diameter_m;
      farthest = std::fmax(farthest, apart);
      is_possible = apart < kNear + 2 * drift && apart < farthest / 2 && farthest > kNear && away_m < 0.9 * flown_m;
    }
    if (!is_possible) continue;
    if (std::exchange(last, frame) != frame - step) spans.emplace_back(own.t, own.t);
    spans.back().second = own.t;
  }
  return spans;
}

std::vector<int> matesOf(std::span<const FrameResult> frames, int frame) {
  const FrameResult& own = frames[frame];
  const Vector3d& position = own.world_from_camera->position;
  const double wanted_m = own.footprint.empty() ? 0 : nav::wantedMotion(own.camera) * (centreOf(own) - position).norm();
  std::vector<int> mates;
  for (const int step : {1, -1}) {
    for (int other = frame + step; other >= 0 && other < std::ssize(frames); other += step) {
      if (frames[other].status == FrameStatus::kRejected) continue;
      if ((frames[other].world_from_camera->position - position).norm() < 0.8 * wanted_m) continue;
      mates.push_back(other);
      break;
    }
  }
  return mates;
}

}  // namespace triptych::app
