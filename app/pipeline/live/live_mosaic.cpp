#include "app/pipeline/live/live_mosaic.h"

#include <mutex>

#include "mosaic/global/footprint.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// The frame's corners, each drawn in towards the lowest until it is within the mosaic's range.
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

LiveMosaic::LiveMosaic(const Flight& flight, const nav::WorldFrame& world, LiveListener listener)
    : flight_(flight),
      world_(world),
      listener_(std::move(listener)),
      thread_([this](const std::stop_token& stop) { work(stop); }) {}

void LiveMosaic::post(const std::map<int, nav::Pose>& poses, std::shared_ptr<const nav::Surface> ground) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [frame, pose] : poses) mail_.poses[frame] = pose;
  mail_.ground = std::move(ground);
}

void LiveMosaic::post(const mosaic::TemporaryMosaic& temporary) {
  const std::scoped_lock lock(mutex_);
  mail_.temporary = temporary;
}

void LiveMosaic::work(const std::stop_token& stop) {
  constexpr std::chrono::milliseconds kPause(300);
  while (!stop.stop_requested()) {
    std::unique_lock lock(mutex_);
    pause_.wait_for(lock, stop, kPause, [] { return false; });
    const Mail mail = std::exchange(mail_, {});
    lock.unlock();
    if (mail.poses.empty()) continue;
    view_.frame = std::max(view_.frame, mail.poses.rbegin()->first);
    if (mail.temporary) view_.temporary = mail.temporary;
    for (const auto& [frame, pose] : mail.poses) {
      if (mail.ground && !stop.stop_requested()) lay(frame, pose, *mail.ground);
    }
    listener_(std::make_shared<const LiveView>(view_));
  }
}

void LiveMosaic::lay(int frame, const nav::Pose& pose, const nav::Surface& ground) {
  constexpr double kBudgetBytes = 200e6;
  const nav::Camera& camera = flight_.cameraOf(frame);
  const auto pixels = usableCorners(camera, pose);
  if (!pixels) return;
  LiveFrame laid{.camera = world_.toGeodetic(pose.position)};
  try {
    for (std::size_t i = 0; i < pixels->size(); ++i) {
      const std::optional<Vector3d> hit = ground.castRay(world_, camera.ray(pose, (*pixels)[i]));
      if (!hit) return;
      laid.corners[i] = world_.toGeodetic(*hit);
    }
    const double side =
        std::clamp(std::sqrt(kBudgetBytes / 3 / static_cast<double>(flight_.frames.size())), 16.0, 200.0);
    laid.rgb = view_.frames.contains(frame)
                   ? view_.frames.at(frame)->rgb
                   : mosaic::readImage(flight_.frames[frame].file, mosaic::Colour::kRgb, static_cast<int>(side)).pixels;
  } catch (const InputError&) {
    return;  // The run itself says what is wrong with the file.
  }
  for (std::size_t i = 0; i < pixels->size(); ++i)
    laid.pixels[i] = ((*pixels)[i].array() + 0.5) * laid.rgb.cols / camera.width;
  view_.frames[frame] = std::make_shared<const LiveFrame>(std::move(laid));
}

}  // namespace triptych::app
