#pragma once

#include <condition_variable>
#include <thread>

#include "app/flight/flight.h"
#include "app/pipeline/live/live_view.h"
#include "app/solution/solution.h"
#include "nav/geometry/surface.h"

namespace triptych::app {

/// Builds a preview of the mosaic during a run, on its own thread. `post` only queues its data, so the filter never
/// waits for the drawing.
class LiveMosaic {
 public:
  /// The flight must outlive it.
  LiveMosaic(const Flight& flight, LiveListener listener);

  /// The poses of new frames, and of earlier frames that have moved and must be projected again.
  void post(const nav::WorldFrame& world, const std::map<int, nav::Pose>& poses,
            std::shared_ptr<const nav::Surface> ground);
  void post(const mosaic::TemporaryMosaic& temporary);

  void postTrack(const Solution& solution);

 private:
  struct Mail {
    nav::WorldFrame world;
    std::map<int, nav::Pose> poses;
    std::shared_ptr<const nav::Surface> ground;
    std::optional<mosaic::TemporaryMosaic> temporary;
    std::shared_ptr<const std::vector<nav::Geodetic>> track;
  };

  void work(const std::stop_token& stop);

  const Flight& flight_;
  LiveListener listener_;
  LiveView view_;
  std::mutex mutex_;
  std::condition_variable_any pause_;
  Mail mail_;
  std::jthread thread_;
};

}  // namespace triptych::app
