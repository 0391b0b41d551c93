#include "app/pipeline/live/live_mosaic.h"

#include <mutex>

#include "app/pipeline/live/live_frame.h"

namespace triptych::app {

LiveMosaic::LiveMosaic(const Flight& flight, LiveListener listener)
    : flight_(flight), listener_(std::move(listener)), thread_([this](const std::stop_token& stop) { work(stop); }) {}

void LiveMosaic::post(const nav::WorldFrame& world, const std::map<int, nav::Pose>& poses,
                      std::shared_ptr<const nav::Surface> ground) {
  if (!world.isOnEarth()) return;
  const std::scoped_lock lock(mutex_);
  mail_.world = world;
  for (const auto& [frame, pose] : poses) mail_.poses[frame] = pose;
  mail_.ground = std::move(ground);
}

void LiveMosaic::post(const mosaic::TemporaryMosaic& temporary) {
  const std::scoped_lock lock(mutex_);
  mail_.temporary = temporary;
}

void LiveMosaic::postTrack(const Solution& solution) {
  if (!solution.world.isOnEarth()) return;
  auto track = std::make_shared<std::vector<nav::Geodetic>>();
  for (const FrameResult& frame : solution.frames) {
    if (frame.world_from_camera && frame.status != FrameStatus::kRejected)
      track->push_back(solution.world.toGeodetic(frame.world_from_camera->position));
  }
  const std::scoped_lock lock(mutex_);
  mail_.track = std::move(track);
  pause_.notify_one();
}

void LiveMosaic::work(const std::stop_token& stop) {
  constexpr std::chrono::milliseconds kPause(300);
  while (!stop.stop_requested()) {
    std::unique_lock lock(mutex_);
    pause_.wait_for(lock, stop, kPause, [&] { return mail_.track != nullptr; });
    const Mail mail = std::exchange(mail_, {});
    lock.unlock();
    if (mail.track) {
      view_.track = mail.track;
      listener_(std::make_shared<const LiveView>(view_));
    }
    if (mail.poses.empty()) continue;
    view_.frame = std::max(view_.frame, mail.poses.rbegin()->first);
    if (mail.temporary) view_.temporary = mail.temporary;
    for (const auto& [frame, pose] : mail.poses) {
      if (mail.ground && !stop.stop_requested()) layFrame(flight_, frame, mail.world, pose, *mail.ground, view_);
    }
    listener_(std::make_shared<const LiveView>(view_));
  }
}

}  // namespace triptych::app
