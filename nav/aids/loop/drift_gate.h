#pragma once

#include <complex>
#include <functional>
#include <span>

#include "nav/filter/update_record.h"
#include "nav/init/telemetry_block.h"
#include "nav/init/view_pair.h"

namespace triptych::nav {

/// How a pair's matches say that its later view's ground lies against the earlier one's, in a block.
struct Misclosure {
  Vector2d shift = Vector2d::Zero();  ///< North and east (m).
  double turn = 0;                    ///< rad
  double scale = 1;
};

Misclosure misclosureOf(const TelemetryBlock& scene, const ViewPair& pair);

/// Bounds how far a block with no IMU can have drifted between two views, so that look-alike ground is refused.
class DriftGate {
 public:
  /// The scene must outlive the gate.
  DriftGate(const TelemetryBlock& scene, std::span<const int> usable, const std::function<bool(int, int)>& are_matched);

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

/// Refuses the accepted loops whose points a solved block did not keep, and gives the others their residual.
void reviewLoops(const Block& block, std::span<UpdateRecord> loops);

}  // namespace triptych::nav
