#pragma once

#include <functional>

#include "nav/init/telemetry_block.h"
#include "nav/init/view_pair.h"
#include "nav/job/progress.h"

namespace triptych::nav {

/// Chains the pairs that agree with a first placement into tracks. Their positions are not read.
using TrackChainer = std::function<std::vector<TiePoint>(const std::vector<bool>& agrees)>;

/// Places the views afresh from the pairs, the strongest first, and adjusts them on a few of the tracks. A loss that
/// narrows by stages brings the views in from tens of pixels off. Returns all the tracks.
std::vector<TiePoint> reconstruct(TelemetryBlock& scene, std::span<const ViewPair> pairs, const TrackChainer& chain,
                                  const Progress& progress);

/// After that: takes each sortie's bias out of its telemetry, returns untied views to their telemetry, and takes each
/// view's height above the ground from the tie points.
void settle(TelemetryBlock& scene);

}  // namespace triptych::nav
