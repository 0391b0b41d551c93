#include "nav/simulation/point_scene.h"

#include "nav/job/draws.h"

namespace triptych::nav {
namespace {

/// How far the Earth's surface has fallen away from the origin's level.
double curvatureDrop(const Vector2d& north_east) {
  return north_east.squaredNorm() / (2 * kEarthRadius);
}

}  // namespace

struct PointScene::Features : FrameFeatures {
  [[nodiscard]] std::size_t count() const override { return seen.size(); }

  std::vector<std::pair<Cell, Observation>> seen;
};

PointScene::PointScene(Options options, std::vector<Pose> cameras, std::uint64_t seed)
    : options_(std::move(options)),
      cameras_(std::move(cameras)),
      seed_(seed),
      cell_m_(options_.spacing_m.value_or(options_.height_m *
                                          std::sqrt(options_.camera.width / options_.camera.fx *
                                                    options_.camera.height / options_.camera.fy / options_.points))) {}

/// Rays near the horizon are cut short, as haze would cut them.
std::optional<Vector3d> PointScene::groundAt(int frame, const Vector2d& pixel, double rise_m) const {
  constexpr double kLeastDip = 0.2;  // A sine.
  const Ray ray = options_.camera.ray(cameras_[frame], pixel);
  const double below = options_.height_m - rise_m + curvatureDrop(ray.origin.head<2>()) - ray.origin.z();
  if (below <= 0) return std::nullopt;
  return ray.at(below / std::max(ray.direction.z(), kLeastDip));
}

Vector3d PointScene::onGround(const Vector3d& point) const {
  if (options_.ground == nullptr) return point;
  Geodetic place = options_.world.toGeodetic(point);
  place.height_m = options_.ground->heightAt(place).value();
  return options_.world.toWorld(place);
}

std::optional<Observation> PointScene::sight(int frame, const Vector3d& landmark, std::uint64_t identity) const {
  const auto pixel = options_.camera.project(cameras_[frame].inverse() * landmark);
  if (!pixel || !options_.camera.contains(*pixel)) return std::nullopt;
  const Vector2d noise =
      options_.sigma_px * Draws({identity, bitsOf(frame) + (bitsOf(options_.vehicle) << 32U)}).normal2();
  return observe(options_.camera, frame, *pixel + noise, options_.sigma_px);
}

const PointScene::Sightings& PointScene::sightingsOf(int frame) {
  const auto [entry, is_new] = sightings_.try_emplace(frame);
  if (!is_new) return entry->second;
  Eigen::AlignedBox2d area;
  for (int i = 0; i < 4; ++i) {
    const Vector2d corner((i & 1) * options_.camera.width, (i >> 1) * options_.camera.height);
    for (const double rise_m : {-options_.relief_m / 2, options_.relief_m / 2})
      area.extend(groundAt(frame, corner, rise_m).value_or(cameras_[frame].position).head<2>());
  }
  // Adds a margin, since distortion bends the frame's sides.
  area = {area.min() - area.sizes() / 10, area.max() + area.sizes() / 10};
  const auto cellOf = [&](double metres) { return std::lround(metres / cell_m_); };
  for (long north = cellOf(area.min().x()); north <= cellOf(area.max().x()); ++north) {
    for (long east = cellOf(area.min().y()); east <= cellOf(area.max().y()); ++east) {
      Draws draws({seed_, bitsOf(north), bitsOf(east)});
      const Vector2d place{(static_cast<double>(north) + draws.uniform() - 0.5) * cell_m_,
                           (static_cast<double>(east) + draws.uniform() - 0.5) * cell_m_};
      const double down = options_.height_m + curvatureDrop(place) + (draws.uniform() - 0.5) * options_.relief_m;
      const auto observation = sight(frame, onGround({place.x(), place.y(), down}), draws.next());
      if (!observation) continue;
      const auto [landmark, is_first_sight] = landmarks_.try_emplace({north, east}, landmarks_.size());
      if (is_first_sight) cells_.push_back(landmark->first);
      entry->second.emplace(landmark->second, *observation);
    }
  }
  return entry->second;
}

std::vector<Track> PointScene::triplet(const Triplet& frames) {
  return std::ranges::count(options_.triplets, frames) > 0 ? drawFor(frames) : shared(frames);
}

/// Triplets with one first frame draw from one sequence, so they meet the same stored points.
std::vector<Track> PointScene::drawFor(const Triplet& frames) const {
  constexpr int kDrawsPerPoint = 100;
  Draws draws({seed_, bitsOf(frames[0])});
  std::vector<Track> tracks;
  for (int i = 0; i < kDrawsPerPoint * options_.points && std::ssize(tracks) < options_.points; ++i) {
    const Vector2d pixel{draws.uniform() * options_.camera.width, draws.uniform() * options_.camera.height};
    const auto landmark = groundAt(frames[0], pixel, (draws.uniform() - 0.5) * options_.relief_m);
    const std::uint64_t identity = draws.next();
    Track track;
    for (const int frame : frames) {
      if (const auto observation = landmark ? sight(frame, onGround(*landmark), identity) : std::nullopt)
        track.push_back(*observation);
    }
    if (track.size() == frames.size()) tracks.push_back(std::move(track));
  }
  return tracks;
}

std::shared_ptr<const FrameFeatures> PointScene::featuresOf(int frame) {
  auto features = std::make_shared<Features>();
  features->camera = options_.camera;
  for (const auto& [id, observation] : sightingsOf(frame)) features->seen.emplace_back(cells_[id], observation);
  return features;
}

std::vector<Track> PointScene::match(const std::array<const FrameFeatures*, 3>& frames) {
  std::map<Cell, Track> by_landmark;
  for (int i = 0; i < std::ssize(frames); ++i) {
    for (const auto& [cell, observation] : dynamic_cast<const Features&>(*frames[i]).seen)
      by_landmark[cell].emplace_back(observation).frame = i;
  }
  return seenTwice(std::move(by_landmark));
}

void PointScene::shelve(int frame) {
  for (const auto& entry : sightingsOf(frame)) shelved_[cells_[entry.first]].push_back(frame);
}

void PointScene::unshelve(int frame) {
  for (const auto& entry : sightingsOf(frame)) std::erase(shelved_[cells_[entry.first]], frame);
}

std::vector<int> PointScene::shelvedLike(const FrameFeatures& features) {
  std::map<int, int> votes;
  for (const auto& entry : dynamic_cast<const Features&>(features).seen) {
    const auto frames = shelved_.find(entry.first);
    if (frames == shelved_.end()) continue;
    for (const int frame : frames->second) ++votes[frame];
  }
  return mostVoted(votes);
}

}  // namespace triptych::nav
