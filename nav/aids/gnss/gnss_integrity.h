#pragma once

#include "nav/graph/posterior.h"
#include "nav/sensors/gnss_fault.h"

/// GNSS integrity: tests of a series of positions against the rest of a factor graph. They may be a receiver's fixes on
/// an inertial chain, or the positions that frames are tagged with.
namespace triptych::nav {

struct TestedFix {
  double t = 0;
  Vector3d sigma;
  LinearTerm residual;  ///< In metres.
};

/// The spans in which the fixes jump away from the rest of the graph, or are pulled away from it. `without` must give
/// none of them any weight. `scale` multiplies their sigmas.
std::vector<GnssFault> findFaultySpans(std::span<const TestedFix> fixes, double scale, const Posterior& without);

/// How many times their sigmas the residuals are at the median. There must be some.
double residualScaleOf(std::span<const TestedFix> fixes);

/// Cuts a fault to the `times` that it holds, takes those out, and adds it to `faults`. It joins one that no sound fix
/// parts it from.
void recordFault(GnssFault fault, std::vector<double>& times, std::vector<GnssFault>& faults);

}  // namespace triptych::nav
