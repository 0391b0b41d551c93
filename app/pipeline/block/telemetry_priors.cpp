#include "app/pipeline/block/telemetry_priors.h"

#include "app/settings/options.h"
#include "nav/geometry/statistics.h"
#include "nav/init/reconstruction.h"
#include "nav/maps/terrain_map.h"
#include "nav/sensors/gnss_errors.h"
#include "terrain/reference/heights.h"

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
  const auto sigma_from = [&](int anchor) { return 1e-2 + 2 * height * std::abs(index - anchor); };
  if (placed.empty()) return {Vector3d::Zero(), sigma_from(0), 1e-2 + sigma_from(0) / 50, false};
  const auto next = std::ranges::lower_bound(placed, index);
  const int before = next == placed.begin() ? *next : *std::prev(next);
  const int after = next == placed.end() ? before : *next;
  const Vector3d from = world.toWorld(*frames[before].telemetry.position);
  const Vector3d to = world.toWorld(*frames[after].telemetry.position);
  const double share = before == after ? 0 : 1.0 * (index - before) / (after - before);
  const double sigma = std::min(sigma_from(before), sigma_from(after));
  return {from + share * (to - from), sigma, 5 + sigma / 50, false};
}

/// Where the positions do not give the block its scale, or its rays do not give their range, a height does.
void addHeightPriors(const Flight& flight, const Plan& plan, std::size_t positions, double median_height,
                     nav::TelemetryBlock& scene) {
  constexpr double kAssumedShare = 0.2;
  // From one spot, the frames fit ground at any range, and best with the positions the nearer it is.
  constexpr double kHoverShare = 0.02;
  // Tight, as a narrow view's tie points share errors that would pass for a range.
  constexpr double kNamedGroundSigma = 0.5;  // m
  constexpr double kNarrow = radians(2);
  std::vector<nav::View>& views = scene.block.views;
  const bool hovers =
      positions >= 2 && std::ranges::all_of(views, [](const nav::View& view) {
        return view.position_prior.is_measured && view.position_prior.position.norm() < 3 * view.position_prior.sigma_h;
      });
  if (positions < 2 || hovers) scene.scale_height = median_height;
  const bool has_control = !plan.ground_points.empty();
  for (int i = 0; i < std::ssize(views); ++i) {
    if (scene.scale_height) {
      views[i].height_prior = {median_height, (hovers && !has_control ? kHoverShare : kAssumedShare) * median_height};
    } else if (const Telemetry& own = flight.frames[i].telemetry;
               (plan.restsOnNamedGround(flight, i) || own.is_ranged) && !plan.terrain && !has_control &&
               views[i].position_prior.is_measured) {
      views[i].height_prior = {own.height_above_target_m.value(), kNamedGroundSigma,
                               flight.cameraOf(i).halfWidth() < kNarrow};
    }
  }
}

/// The recorded positions of video are smooth: neighbouring frames share nearly all of their error.
void modelWander(const Flight& flight, std::span<const int> placed, nav::Block& block) {
  constexpr double kLongestInterval = 1;  // s
  std::vector<nav::GnssFix> fixes;
  for (const int i : placed) {
    const Telemetry& telemetry = flight.frames[i].telemetry;
    fixes.push_back({flight.frames[i].t, telemetry.position.value(), telemetry.sigma_h_m, telemetry.sigma_v_m});
  }
  const nav::GnssErrors errors = nav::GnssErrors::of(fixes);
  if (!errors.lasts() || fixes.back().t - fixes.front().t >= kLongestInterval * static_cast<double>(fixes.size() - 1))
    return;
  constexpr double kWhiteShare = 0.1;
  std::optional<double> knot_t;
  for (const int i : placed) {
    nav::View& view = block.views[i];
    if (!knot_t || view.t - *knot_t >= 1) {
      block.shifts.push_back({errors.lasting * view.position_prior.sigmas(), Vector3d::Zero(),
                              knot_t ? nav::GnssErrors::keptOver(view.t - *knot_t) : 0});
      knot_t = view.t;
    }
    view.wander = static_cast<int>(block.shifts.size()) - 1;
    view.position_prior.sigma_h *= kWhiteShare;
    view.position_prior.sigma_v *= kWhiteShare;
  }
}

/// Puts the first frame at the plan's start. An initial state's other frame moves with it, and no other position stays.
void moveToStart(Flight& flight, const Plan& plan) {
  constexpr double kOwnSigma = 0.05;  // m. The start's error is one that all frames share.
  const std::vector<int> placed = placedFrames(flight, plan);
  Telemetry& first = flight.frames[placed.empty() ? 0 : placed.front()].telemetry;
  if (first.is_from_initial) {
    const nav::Geodetic recorded = first.position.value();
    for (const int i : placed) {
      nav::Geodetic& place = flight.frames[i].telemetry.position.value();
      place =
          nav::movedBy({plan.start->lat_deg, plan.start->lon_deg, place.height_m}, nav::offsetFrom(recorded, place));
    }
    return;
  }
  const double height_m = placed.empty() ? plan.roughGroundAt(flight, *plan.start) +
                                               first.heightAboveGround().value_or(plan.settings.flying_height_m)
                                         : first.position->height_m;
  for (Frame& frame : flight.frames) frame.telemetry.position.reset();
  Telemetry& start = flight.frames.front().telemetry;
  start.position = {plan.start->lat_deg, plan.start->lon_deg, height_m};
  start.sigma_h_m = kOwnSigma;
  start.is_from_initial = true;
}

Vector3d sharedSigma(const Flight& flight, const Plan& plan, const Telemetry& first, bool has_recorded_heights) {
  Vector3d sigma(first.sigma_h_m, first.sigma_h_m, 2 * first.sigma_v_m);
  if (first.is_from_initial && flight.initial) sigma.setConstant(flight.initial->sigma_position);
  if (plan.start) sigma.head<2>().setConstant(plan.startSigma());
  if (plan.position_sigma_m && !plan.start) sigma.setConstant(*plan.position_sigma_m);
  if (!has_recorded_heights) {
    sigma.z() = plan.roughGroundSigma(flight);
  } else if (flight.heights_may_be_above_sea && !plan.terrain) {
    sigma.z() = std::hypot(sigma.z(), terrain::geoidHeight(first.position.value()));
  }
  return sigma;
}

}  // namespace

nav::TelemetryBlock blockFromTelemetry(const Flight& recorded, const Plan& plan) {
  Flight flight = recorded;
  if (plan.start) moveToStart(flight, plan);
  constexpr double kSortieBias = 15;      // m
  constexpr double kUnknownHeading = 10;  // rad
  const std::vector<Frame>& frames = flight.frames;
  const std::vector<int> placed = placedFrames(flight, plan);
  nav::TelemetryBlock result{.block = {.lenses = flight.lenses}};
  for (nav::Lens& lens : result.block.lenses) {
    if (!plan.calibrates && lens.focal_sigma_share < nav::kUnknownFocalSigma) lens.focal_sigma_share = 0;
  }
  result.has_recorded_heights = !placedFrames(recorded, plan).empty();
  if (!placed.empty()) {
    result.world = nav::WorldFrame(*frames[placed.front()].telemetry.position);
    result.shared_sigma = sharedSigma(flight, plan, frames[placed.front()].telemetry, result.has_recorded_heights);
  }

  std::vector<std::optional<double>> heights;
  std::vector<double> known;
  for (int i = 0; i < std::ssize(frames); ++i) {
    const Telemetry& telemetry = frames[i].telemetry;
    heights.push_back(heightAboveGround(
        flight, plan, telemetry,
        result.has_recorded_heights && std::ranges::binary_search(placed, i) ? telemetry.position : std::nullopt));
    if (heights.back()) known.push_back(*heights.back());
  }
  result.heights_are_known = !known.empty();
  result.is_scale_guessed = known.empty() && plan.settings.flying_height_m == Settings().flying_height_m;
  const double median_height = known.empty() ? plan.settings.flying_height_m : nav::median(known);
  result.has_recorded_attitudes =
      std::ranges::any_of(frames, [](const Frame& frame) { return frame.telemetry.hasAttitude(); });

  for (int i = 0; i < std::ssize(frames); ++i) {
    const Telemetry& telemetry = frames[i].telemetry;
    result.heights.push_back(heights[i].value_or(median_height));
    const nav::PositionPrior position =
        std::ranges::binary_search(placed, i)
            ? nav::PositionPrior{result.world.toWorld(*telemetry.position), telemetry.sigma_h_m, telemetry.sigma_v_m}
            : guessedPosition(flight, result.world, placed, i, median_height);
    nav::AttitudePrior attitude{result.world.worldFromNed(position.position) * telemetry.ned_from_camera,
                                telemetry.sigma_tilt, telemetry.sigma_heading.value_or(kUnknownHeading)};
    if (plan.settings.attitude_sigma_deg && telemetry.hasAttitude())
      attitude.sigma_tilt = attitude.sigma_heading = radians(*plan.settings.attitude_sigma_deg);
    result.block.views.push_back({frames[i].lens, {attitude.world_from_camera, position.position}, position, attitude});
    result.block.views.back().t = frames[i].t;
    // Each later sortie's altitudes may be off against the first's.
    if (frames[i].sortie > std::ssize(result.block.shifts)) result.block.addShift({1e-3, 1e-3, kSortieBias});
    if (frames[i].sortie > 0) result.block.views.back().shift = static_cast<int>(result.block.shifts.size()) - 1;
  }
  addHeightPriors(flight, plan, placed.size(), median_height, result);
  modelWander(flight, placed, result.block);
  return result;
}

}  // namespace triptych::app
