#include "app/pipeline/preview/telemetry_preview.h"

#include <bit>

#include "app/pipeline/live/live_frame.h"
#include "app/pipeline/preview/rough_solution.h"
#include "nav/job/input_error.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {

TelemetryPreview::TelemetryPreview(std::shared_ptr<const Flight> flight, const Project& project)
    : flight_(std::move(flight)) {
  constexpr std::ptrdiff_t kMostFrames = 1000;
  if (flight_->frames.empty()) return;
  try {
    Findings unheard;
    const Plan plan = makePlan(*flight_, project, unheard);
    const Solution rough = roughSolutionOf(*flight_, plan);
    if (rough.relief.points.empty()) return;
    world_ = rough.world;
    ground_ = std::make_shared<terrain::LevelGround>(world_.toGeodetic(rough.relief.points[0]).height_m);
    if (plan.terrain) ground_ = std::make_shared<terrain::FilledGround>(plan.terrain, ground_);
    for (int number = 0; number < std::ssize(rough.frames); ++number) {
      if (const auto& pose = rough.frames[number].world_from_camera) waiting_.emplace_back(number, *pose);
    }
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
