#pragma once

#include <condition_variable>
#include <thread>

#include "app/flight/flight.h"
#include "app/pipeline/live/live_view.h"
#include "nav/geometry/surface.h"

namespace triptych::app {

/// Grows the global mosaic during a run, for the eye alone. Posting only leaves a note, so the filter never waits for
/// it.
class LiveMosaic {
 public:
  /// The flight must outlive it.
  LiveMosaic(const Flight& flight, LiveListener listener);

  /// New frames, and earlier ones that have moved and are to be laid again.
  void post(const nav::WorldFrame& world, const std::map<int, nav::Pose>& poses,
            std::shared_ptr<const nav::Surface> ground);
  void post(const mosaic::TemporaryMosaic& temporary);

 private:
  struct Mail {
    nav::WorldFrame world;
    std::map<int, nav::Pose> poses;
    std::shared_ptr<const nav::Surface> ground;
    std::optional<mosaic::TemporaryMosaic> temporary;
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
