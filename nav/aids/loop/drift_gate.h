#pragma once

#include <complex>
#include <functional>
#include <span>

#include "nav/filter/update_record.h"
#include "nav/init/telemetry_block.h"
#include "nav/init/view_pair.h"

namespace triptych::nav {

/// A loop's misclosure: the similarity between the ground that two views of a block give for the same matches.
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
  std::vector<double> from_fix_m_;  ///< By view, a bound on its drift from the nearest measured position.
};

/// Rejects the accepted loop closures whose points the adjustment dropped, and gives the others their residual.
void reviewLoops(const Block& block, std::span<UpdateRecord> loops);

}  // namespace triptych::nav
