#include "app/pipeline/preview/telemetry_preview.h"

#include <bit>

#include "app/pipeline/block/telemetry_priors.h"
#include "app/pipeline/inertial/start_choice.h"
#include "app/pipeline/live/live_frame.h"
#include "nav/filter/navigator.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

struct RoughFlight {
  nav::WorldFrame world;
  std::vector<std::pair<int, nav::Pose>> poses;
  std::vector<double> ground_heights;
};

RoughFlight byTags(const Flight& flight, const Plan& plan) {
  const nav::TelemetryBlock scene = blockFromTelemetry(flight, plan);
  RoughFlight rough{scene.world};
  for (int frame = 0; frame < std::ssize(scene.block.views); ++frame) {
    const nav::View& view = scene.block.views[frame];
    if (!view.position_prior.is_measured) continue;
    rough.poses.emplace_back(frame, view.world_from_camera);
    rough.ground_heights.push_back(scene.world.toGeodetic(view.world_from_camera.position).height_m -
                                   scene.heights[frame]);
  }
  return rough;
}

RoughFlight byImuAndFixes(const Flight& flight, const Plan& plan) {
  const auto [start, readings] = chooseStart(flight, plan);
  nav::Navigator navigator(start, flight.imu_samples, flight.imu, nav::sensorAidsFor(readings));
  RoughFlight rough{start.world};
  for (int number = 0; number < std::ssize(flight.frames); ++number) {
    const Frame& frame = flight.frames[number];
    if (frame.t < start.state.t || frame.t > flight.endTime()) continue;
    navigator.advanceTo(frame.t);
    const nav::Pose& body = navigator.filter().state().inertial.world_from_body;
    rough.poses.emplace_back(number, body * flight.bodyFromCamera(number));
    const double height_m = rough.world.toGeodetic(body.position).height_m;
    rough.ground_heights.push_back(
        flight.ground_height_m.value_or(height_m - frame.telemetry.heightAboveGround().value_or(kDefaultFlyingHeight)));
  }
  return rough;
}

}  // namespace

TelemetryPreview::TelemetryPreview(std::shared_ptr<const Flight> flight, const Project& project)
    : flight_(std::move(flight)) {
  constexpr std::ptrdiff_t kMostFrames = 1000;
  if (flight_->frames.empty()) return;
  try {
    Findings unheard;
    const Plan plan = makePlan(*flight_, project, unheard);
    RoughFlight rough = flight_->hasImu() ? byImuAndFixes(*flight_, plan) : byTags(*flight_, plan);
    if (!rough.world.isOnEarth() || rough.poses.empty()) return;
    world_ = rough.world;
    ground_ = std::make_shared<terrain::LevelGround>(nav::median(std::move(rough.ground_heights)));
    if (plan.terrain) ground_ = std::make_shared<terrain::FilledGround>(plan.terrain, ground_);
    waiting_ = std::move(rough.poses);
  } catch (const InputError&) {
    return;  // The window's check of the project reports the error.
  }
  std::ranges::stable_sort(waiting_, {}, [](const auto& pose) { return std::countr_zero<unsigned>(pose.first); });
  waiting_.erase(waiting_.begin(), waiting_.end() - std::min(std::ssize(waiting_), kMostFrames));
}

std::shared_ptr<const LiveView> TelemetryPreview::grow(std::chrono::milliseconds duration) {
  const auto end = std::chrono::steady_clock::now() + duration;
  for (; !waiting_.empty() && std::chrono::steady_clock::now() < end; waiting_.pop_back())
    layFrame(*flight_, waiting_.back().first, world_, waiting_.back().second, *ground_, view_);
  return std::make_shared<const LiveView>(view_);
}

}  // namespace triptych::app
