#include "app/import/photos/sorties.h"

#include <map>

#include <fmt/core.h>

#include "nav/filter/track_breaks.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

constexpr double kSamePlace = 15;  // m

struct Shot {
  std::size_t frame = 0;
  double t = 0;
  Vector2d plan;
  std::string camera;
};
using Track = std::vector<Shot>;

/// Gives one name to cameras that mostly fire together, such as a colour and a thermal camera on one aircraft.
void joinCamerasOfOneAircraft(Track& shots) {
  constexpr double kTogether = 1.5;  // s
  std::map<std::string, int> counts;
  std::map<std::pair<std::string, std::string>, int> meetings;
  for (std::size_t i = 0; i < shots.size(); ++i) {
    ++counts[shots[i].camera];
    for (std::size_t j = i + 1; j < shots.size() && shots[j].t <= shots[i].t + kTogether; ++j) {
      if ((shots[j].plan - shots[i].plan).norm() < kSamePlace)
        ++meetings[std::minmax(shots[i].camera, shots[j].camera)];
    }
  }
  for (auto at = meetings.rbegin(); at != meetings.rend(); ++at) {
    const auto& [kept, joined] = at->first;
    for (Shot& shot : shots) {
      if (shot.camera == joined && 2 * at->second > std::min(counts[kept], counts[joined])) shot.camera = kept;
    }
  }
}

/// The interval is at least 1 s, because photo times are often rounded to whole seconds.
double speedBetween(const Shot& first, const Shot& second) {
  return (second.plan - first.plan).norm() / std::max(second.t - first.t, 1.0);
}

std::vector<Track> tracksOf(const Track& shots) {
  constexpr double kLeastTopSpeed = 40;  // m/s
  std::vector<double> speeds;
  for (std::size_t i = 0; i + 2 < shots.size(); ++i)
    speeds.push_back(std::min(speedBetween(shots[i], shots[i + 1]), speedBetween(shots[i], shots[i + 2])));
  const double top_speed = std::max(kLeastTopSpeed, speeds.empty() ? 0 : 4 * nav::median(speeds));
  std::vector<Track> tracks;
  for (const Shot& shot : shots) {
    // Each shot joins the track that ends nearest in space and time. An outlying position thus starts a track of its
    // own without breaking any other.
    const auto costOf = [&](const Track& track) {
      const Shot& last = track.back();
      const bool can_follow =
          last.camera == shot.camera && shot.t - last.t < nav::kBreakSeconds && speedBetween(last, shot) <= top_speed;
      return can_follow ? (shot.plan - last.plan).norm() + top_speed / 4 * (shot.t - last.t) : INFINITY;
    };
    const auto best = std::ranges::min_element(tracks, {}, costOf);
    (best != tracks.end() && std::isfinite(costOf(*best)) ? *best : tracks.emplace_back()).push_back(shot);
  }
  std::erase_if(tracks, [](const Track& track) { return track.size() < 3; });
  // Rejoin tracks that only a jump in the GNSS position has split.
  for (std::size_t i = 1; i < tracks.size(); ++i) {
    const double pause = tracks[i].front().t - tracks[i - 1].back().t;
    if (pause < 0 || pause >= nav::kBreakSeconds || tracks[i].front().camera != tracks[i - 1].back().camera) continue;
    std::ranges::move(tracks[i], std::back_inserter(tracks[i - 1]));
    tracks.erase(tracks.begin() + static_cast<std::ptrdiff_t>(i--));
  }
  return tracks;
}

void partByTracks(const std::vector<std::string>& cameras, Flight& flight) {
  std::vector<Frame>& frames = flight.frames;
  Track shots;
  std::optional<nav::WorldFrame> world;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const auto& position = frames[i].telemetry.position;
    if (position && !world) world.emplace(*position);
    if (position) shots.push_back({i, frames[i].t, world->toPlan(*position), cameras[i]});
  }
  joinCamerasOfOneAircraft(shots);
  const std::vector<Track> tracks = tracksOf(shots);
  if (tracks.size() < 2) return;
  std::map<std::size_t, int> sortie_of;
  for (int sortie = 0; sortie < std::ssize(tracks); ++sortie) {
    for (const Shot& shot : tracks[sortie]) sortie_of[shot.frame] = sortie;
  }
  for (std::size_t i = 0; i < frames.size(); ++i)
    frames[i].sortie = sortie_of.contains(i) ? sortie_of.at(i) : i > 0 ? frames[i - 1].sortie : 0;
  std::ranges::stable_sort(frames, {}, &Frame::sortie);
  std::vector<std::string> firsts{frames[0].name};
  bool is_moved = false;
  double delay = 0;
  for (std::size_t i = 1; i < frames.size(); ++i) {
    if (frames[i].sortie != frames[i - 1].sortie) {
      delay = std::max(frames[i - 1].t + nav::kBreakSeconds - frames[i].t, 0.0);
      is_moved |= delay > 0;
      firsts.push_back(frames[i].name);
    }
    frames[i].t += delay;
  }
  flight.findings.assume(
      "several-sorties",
      phrase("The photos are of {} sorties, which begin with {}. Each has a track and a height bias of its own.{}",
             tracks.size(), listOf(firsts), is_moved ? " Their times are laid end to end." : ""));
}

/// A battery is changed in a minute, and the altimeter then starts from another zero. So a step in height across a
/// pause begins a sortie too. If the aircraft has really climbed, its offset comes out as nothing.
void partAtHeightSteps(std::vector<Frame>& frames) {
  constexpr double kLeastPause = 30;  // s
  constexpr double kUsualIntervals = 5;
  constexpr double kLeastStep = 6;  // m
  std::vector<double> intervals{0};
  for (std::size_t i = 1; i < frames.size(); ++i) intervals.push_back(frames[i].t - frames[i - 1].t);
  const double least_pause = std::max(kLeastPause, kUsualIntervals * nav::median(intervals));
  int added = 0;
  for (std::size_t i = 1; i < frames.size(); ++i) {
    const auto& before = frames[i - 1].telemetry.position;
    const auto& now = frames[i].telemetry.position;
    if (frames[i].sortie + added == frames[i - 1].sortie && intervals[i] > least_pause && before && now &&
        std::abs(now->height_m - before->height_m) > kLeastStep)
      ++added;
    frames[i].sortie += added;
  }
}

}  // namespace

void partIntoSorties(const std::vector<std::string>& cameras, Flight& flight) {
  partByTracks(cameras, flight);
  partAtHeightSteps(flight.frames);
}

}  // namespace triptych::app
