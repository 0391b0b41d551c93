#pragma once

#include "app/pipeline/job.h"

namespace triptych::app {

/// A flight's frames as views, one for each, placed by their telemetry alone.
struct TelemetryBlock {
  nav::WorldFrame world;
  nav::Block block;
  std::vector<double> heights;  ///< Of each view above its ground (m).
  bool heights_are_known = false;
  /// With fewer than two positions, nothing but this usual height above the ground gives the block its scale.
  std::optional<double> scale_height;
  /// The same, if the positions differ by no more than their errors.
  std::optional<double> hover_height;

  /// Where a pixel's ray meets level ground at the view's height. One near the horizon stops short.
  [[nodiscard]] Vector3d groundAt(int view, const Vector2d& pixel) const;
};

/// Frames with no position, or a withheld one, get a loose one from their neighbours in time.
TelemetryBlock blockFromTelemetry(const Flight& flight, const Plan& plan);

}  // namespace triptych::app
