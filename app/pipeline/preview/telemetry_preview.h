#pragma once

#include <chrono>

#include "app/flight/flight.h"
#include "app/pipeline/live/live_view.h"
#include "app/project/project.h"
#include "terrain/surface/height_field.h"

namespace triptych::app {

/// A quick preview mosaic from the telemetry alone, built incrementally and without matching frames.
class TelemetryPreview {
 public:
  /// It stays empty if the flight has no place on Earth, or could not be run as it is set up.
  TelemetryPreview(std::shared_ptr<const Flight> flight, const Project& project);

  /// Adds frames for about `duration`. Their order spreads the first ones over the whole flight.
  std::shared_ptr<const LiveView> grow(std::chrono::milliseconds duration);
  [[nodiscard]] bool isWhole() const { return waiting_.empty(); }

 private:
  std::shared_ptr<const Flight> flight_;
  nav::WorldFrame world_;
  std::shared_ptr<const terrain::HeightField> ground_;
  std::vector<std::pair<int, nav::Pose>> waiting_;  ///< Taken from the back.
  LiveView view_;
};

}  // namespace triptych::app
