#pragma once

#include <complex>

#include "app/pipeline/photos/block_pairs.h"
#include "app/pipeline/photos/telemetry_block.h"

namespace triptych::app {

/// How a pair's matches say that its later view's ground lies against the earlier one's, in a block.
struct Misclosure {
  Vector2d shift = Vector2d::Zero();  ///< North and east (m).
  double turn = 0;                    ///< rad
  double scale = 1;
};

Misclosure misclosureOf(const TelemetryBlock& scene, const mosaic::MatchedPair& pair);

/// Bounds how far a block with no IMU can have drifted between two views, so that look-alike ground is refused.
class LoopGate {
 public:
  /// The scene must outlive the gate.
  LoopGate(const TelemetryBlock& scene, std::span<const int> usable, const BlockPairs& pairs, int fewest_inliers);

  [[nodiscard]] bool allows(int earlier, int later, const Misclosure& misclosure) const;

 private:
  /// Summed from the first view.
  struct Drift {
    double metres = 0;
    double angle = 0;  ///< rad; also the logarithm of the scale.
  };

  const TelemetryBlock& scene_;
  std::vector<Drift> along_chain_;
  std::vector<double> from_fix_m_;  ///< What each view may be off from where a measured position would put it.
};

}  // namespace triptych::app
