#include "app/pipeline/photos/telemetry_block.h"

#include "app/settings/options.h"
#include "nav/adjustment/reconstruction.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

constexpr double kLowestFlyingHeight = 2;  // m

/// The frames whose positions may be used. Images alone still need one, to put the flight on Earth.
std::vector<int> placedFrames(const Flight& flight, const Plan& plan) {
  const bool images_alone = plan.followsFrames() && !plan.uses(Aid::kGnss);
  std::vector<int> placed;
  for (int i = 0; i < std::ssize(flight.frames); ++i) {
    const Frame& frame = flight.frames[i];
    if (frame.telemetry.position && (frame.telemetry.is_from_initial || !plan.isDenied(frame.t)) &&
        (placed.empty() || !images_alone || frame.telemetry.is_from_initial))
      placed.push_back(i);
  }
  return placed;
}

std::optional<double> heightAboveGround(const Flight& flight, const Plan& plan, const Telemetry& telemetry,
                                        const std::optional<nav::Geodetic>& place) {
  std::optional<double> height = telemetry.heightAboveGround();
  if (!(height > kLowestFlyingHeight) && place) {
    std::optional<double> ground = plan.terrain ? plan.terrain->heightAt(*place) : std::nullopt;
    if (!ground) ground = flight.ground_height_m;
    if (ground) height = place->height_m - *ground;
  }
  return height > kLowestFlyingHeight ? height : std::nullopt;
}

nav::PositionPrior guessedPosition(const Flight& flight, const nav::WorldFrame& world, std::span<const int> placed,
                                   int index, double height) {
  const std::vector<Frame>& frames = flight.frames;
  // A frame that overlaps the next is less than its height away from it. With no position at all, the first is the
  // origin.
  const auto looseness = [&](int anchor) { return 1e-2 + 2 * height * std::abs(index - anchor); };
  if (placed.empty()) return {Vector3d::Zero(), looseness(0), 1e-2 + looseness(0) / 50, false};
  const auto next = std::ranges::lower_bound(placed, index);
  const int before = next == placed.begin() ? *next : *std::prev(next);
  const int after = next == placed.end() ? before : *next;
  const Vector3d from = world.toWorld(*frames[before].telemetry.position);
  const Vector3d to = world.toWorld(*frames[after].telemetry.position);
  const double share = before == after ? 0 : 1.0 * (index - before) / (after - before);
  const double sigma = std::min(looseness(before), looseness(after));
  return {from + share * (to - from), sigma, 5 + sigma / 50, false};
}

}  // namespace

Vector3d TelemetryBlock::groundAt(int view, const Vector2d& pixel) const {
  const nav::Ray ray = block.cameraOf(view).ray(block.views[view].world_from_camera, pixel);
  return ray.at(nav::rangeToLevelGround(ray, heights[view]));
}

TelemetryBlock blockFromTelemetry(const Flight& flight, const Plan& plan) {
  constexpr double kSortieBias = 15;      // m
  constexpr double kUnknownHeading = 10;  // rad
  const std::vector<Frame>& frames = flight.frames;
  const std::vector<int> placed = placedFrames(flight, plan);
  TelemetryBlock result{.block = {.lenses = flight.lenses}};
  if (!placed.empty()) result.world = nav::WorldFrame(*frames[placed.front()].telemetry.position);

  std::vector<std::optional<double>> heights;
  std::vector<double> known;
  for (int i = 0; i < std::ssize(frames); ++i) {
    const Telemetry& telemetry = frames[i].telemetry;
    heights.push_back(heightAboveGround(flight, plan, telemetry,
                                        std::ranges::binary_search(placed, i) ? telemetry.position : std::nullopt));
    if (heights.back()) known.push_back(*heights.back());
  }
  result.heights_are_known = !known.empty();
  const double usual_height = known.empty() ? plan.settings.flying_height_m : nav::median(known);
  if (placed.size() < 2) result.scale_height = usual_height;

  for (int i = 0; i < std::ssize(frames); ++i) {
    const Telemetry& telemetry = frames[i].telemetry;
    result.heights.push_back(heights[i].value_or(usual_height));
    const nav::PositionPrior position =
        std::ranges::binary_search(placed, i)
            ? nav::PositionPrior{result.world.toWorld(*telemetry.position), telemetry.sigma_h_m, telemetry.sigma_v_m}
            : guessedPosition(flight, result.world, placed, i, usual_height);
    nav::AttitudePrior attitude{result.world.worldFromNed(position.position) * telemetry.ned_from_camera,
                                telemetry.sigma_tilt, telemetry.sigma_heading.value_or(kUnknownHeading)};
    if (plan.settings.attitude_sigma_deg && telemetry.sigma_heading)
      attitude.sigma_tilt = attitude.sigma_heading = radians(*plan.settings.attitude_sigma_deg);
    result.block.views.push_back({frames[i].lens, {attitude.world_from_camera, position.position}, position, attitude});
    // Each later sortie's altitudes may be off against the first's.
    if (frames[i].sortie > std::ssize(result.block.shifts)) result.block.addShift({1e-3, 1e-3, kSortieBias});
    if (frames[i].sortie > 0) result.block.views.back().shift = static_cast<int>(result.block.shifts.size()) - 1;
  }
  const auto is_at_first = [](const nav::View& view) {
    const nav::PositionPrior& prior = view.position_prior;
    return prior.is_measured && prior.position.norm() < 3 * prior.sigma_h;
  };
  if (placed.size() >= 2 && std::ranges::all_of(result.block.views, is_at_first)) result.hover_height = usual_height;
  return result;
}

}  // namespace triptych::app
