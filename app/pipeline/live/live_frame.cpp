#include "app/pipeline/live/live_frame.h"

#include "app/log/log.h"
#include "mosaic/global/footprint.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// The frame's corners, each moved towards the most downward one until its ray is within `kSteepestView` of the nadir.
std::optional<std::array<Vector2d, 4>> usableCorners(const nav::Camera& camera, const nav::Pose& pose) {
  std::array corners = camera.corners();
  const auto descent = [&](const Vector2d& pixel) { return camera.ray(pose, pixel).direction.z(); };
  const Vector2d lowest = std::ranges::max(corners, {}, descent);
  if (descent(lowest) <= std::cos(mosaic::kSteepestView)) return std::nullopt;
  for (Vector2d& corner : corners) {
    for (int step = 0; step < 100 && descent(corner) < std::cos(mosaic::kSteepestView); ++step)
      corner += 0.05 * (lowest - corner);
  }
  return corners;
}

}  // namespace

void layFrame(const Flight& flight, int frame, const nav::WorldFrame& world, const nav::Pose& world_from_camera,
              const nav::Surface& ground, LiveView& view) {
  constexpr double kBudgetBytes = 40e6;
  const nav::Camera& camera = flight.cameraOf(frame);
  const auto pixels = usableCorners(camera, world_from_camera);
  if (!pixels) return;
  LiveFrame laid{.camera = world.toGeodetic(world_from_camera.position)};
  try {
    for (std::size_t i = 0; i < pixels->size(); ++i) {
      const std::optional<Vector3d> hit = ground.castRay(world, camera.ray(world_from_camera, (*pixels)[i]));
      if (!hit) return;
      laid.corners[i] = world.toGeodetic(*hit);
    }
    const double side =
        std::clamp(std::sqrt(kBudgetBytes / 3 / static_cast<double>(flight.frames.size())), 16.0, 480.0);
    laid.rgb = view.frames.contains(frame)
                   ? view.frames.at(frame)->rgb
                   : mosaic::readImage(flight.frames[frame].file, mosaic::Colour::kRgb, static_cast<int>(side)).pixels;
  } catch (const InputError& error) {
    logCause("A frame is left out of the live mosaic", error);
    return;  // The run itself reports what is wrong with the file.
  }
  for (std::size_t i = 0; i < pixels->size(); ++i)
    laid.pixels[i] = ((*pixels)[i].array() + 0.5) * laid.rgb.cols / camera.width;
  view.frames[frame] = std::make_shared<const LiveFrame>(std::move(laid));
}

}  // namespace triptych::app
