#include "app/import/photos/sensor_kinds.h"

#include "app/formats/words.h"

namespace triptych::app {
namespace {

/// The words of a path that some of the others lack.
std::string labelAmong(const Photo& photo, const std::vector<Photo*>& together) {
  const auto wordsIn = [](const Photo& one) {
    return wordsOf(std::string_view(one.name).substr(0, one.name.rfind('.')), "/_-. ");
  };
  const Words own = wordsIn(photo);
  std::string label;
  for (std::size_t i = 0; i < own.size(); ++i) {
    const auto differs = [&](const Photo* other) {
      return wordsIn(*other).size() <= i || wordsIn(*other)[i] != own[i];
    };
    if (std::ranges::any_of(together, differs)) label += own[i];
  }
  return kindNamed(label.find_first_not_of("0123456789") == std::string::npos ? "band" + label : label);
}

struct SensorKind {
  std::vector<int> frames;
  double view = 0;  ///< Its width over its focal length.
};

/// The nearest in time that shares its capture's identifier, or else that was taken within a second from the same
/// place.
std::optional<int> leaderOf(const Photos& photos, int frame, const std::vector<int>& leaders) {
  constexpr double kLongestApart = 1.001;  // s. Times may be whole seconds.
  constexpr double kFarthest = 15;         // m
  const PhotoTags& own = photos[frame].tags;
  const auto timeOf = [&](int other) { return photos[other].tags.time_s.value(); };
  std::optional<int> nearest;
  std::pair<double, double> least{INFINITY, INFINITY};
  for (auto at = std::ranges::lower_bound(leaders, timeOf(frame) - 2 * kLongestApart, {}, timeOf);
       at != leaders.end() && timeOf(*at) < timeOf(frame) + 2 * kLongestApart; ++at) {
    const PhotoTags& other = photos[*at].tags;
    if (!own.capture_id.empty() && own.capture_id == other.capture_id) return *at;
    if (!own.capture_id.empty() && !other.capture_id.empty()) continue;
    const auto& [here, there] = std::tie(own.telemetry.position, other.telemetry.position);
    const std::pair apart(here && there ? nav::WorldFrame(*here).toPlan(*there).norm() : 0,
                          std::abs(timeOf(*at) - timeOf(frame)));
    if (apart.first < kFarthest && apart.second < kLongestApart && apart < least)
      std::tie(nearest, least) = std::pair(*at, apart);
  }
  return nearest;
}

}  // namespace

void nameUnlabelledKinds(Photos& photos) {
  constexpr std::size_t kMostBands = 16;
  std::map<double, std::vector<Photo*>> by_time;
  for (Photo& photo : photos) {
    if (photo.tags.holds_values && photo.tags.kind.empty() && photo.tags.time_s)
      by_time[*photo.tags.time_s].push_back(&photo);
  }
  std::map<std::string, std::vector<Photo*>> by_label;
  for (const auto& [time_s, together] : by_time) {
    for (Photo* photo : together.size() > 1 && together.size() <= kMostBands ? together : std::vector<Photo*>())
      by_label[labelAmong(*photo, together)].push_back(photo);
  }
  for (const auto& [label, own] : by_label) {
    for (Photo* photo : 2 * own.size() > by_time.size() ? own : std::vector<Photo*>()) photo->tags.kind = label;
  }
  if (std::ranges::all_of(photos, [](const Photo& photo) { return photo.tags.holds_values || photo.tags.width == 0; }))
    return;
  for (Photo& photo : photos) {
    if (photo.tags.holds_values && photo.tags.kind.empty()) photo.tags.kind = kThermalKind;
  }
}

void groupCaptures(const Photos& photos, Flight& flight) {
  std::map<std::string, SensorKind> kinds;
  for (int i = 0; i < std::ssize(photos); ++i) {
    if (photos[i].tags.width == 0) continue;
    SensorKind& kind = kinds[flight.frames[i].kind];
    kind.frames.push_back(i);
    kind.view = flight.cameraOf(i).width / flight.cameraOf(i).fx;
  }
  if (kinds.size() < 2) return;
  std::size_t most = 0;
  for (const auto& [name, kind] : kinds) most = std::max(most, kind.frames.size());
  const auto leading = std::ranges::max_element(kinds, {}, [&](const auto& kind) {
    return std::tuple(5 * kind.second.frames.size() >= 4 * most, kind.first.empty(), kind.first == "green",
                      kind.second.view);
  });
  for (const auto& [name, kind] : kinds) {
    std::map<int, int> followers;  // By their leaders.
    for (const int frame : name == leading->first ? std::vector<int>() : kind.frames) {
      if (const auto leader = leaderOf(photos, frame, leading->second.frames)) followers.emplace(*leader, frame);
    }
    // A sensor that mostly fires by itself is a camera of its own.
    if (5 * followers.size() < 4 * kind.frames.size()) continue;
    for (const auto& [leader, frame] : followers) {
      flight.frames[leader].capture = flight.frames[frame].capture = leader;
      flight.frames[frame].is_follower = true;
    }
  }
}

}  // namespace triptych::app
