#pragma once

#include "nav/graph/graph_problem.h"
#include "nav/graph/ground_control.h"

/// The steps that add ground control points (GCPs) to an adjustment.
namespace triptych::nav {

/// Removes each point's marks that disagree with its others. A point is refused if its last two marks disagree.
std::vector<GroundPointFit> screenMarks(const Block& block, std::vector<GroundPoint>& points);

/// Refuses the control points that the rest of the problem contradicts, and adds the others to the block.
void addControl(FactorGraph& graph, std::vector<GroundPointFit>& fits, const AdjustmentOptions& options,
                const Progress& progress);

/// Fills in the errors, once the block is solved.
void measureErrors(const Block& block, std::span<const GroundPoint> points, std::vector<GroundPointFit>& fits);

}  // namespace triptych::nav
