#pragma once

#include "nav/graph/graph_problem.h"
#include "nav/graph/ground_control.h"

/// The steps of taking in ground control.
namespace triptych::nav {

/// Takes the marks that disagree with the rest of their point's out of it. A point with two that disagree is refused.
std::vector<GroundPointFit> screenMarks(const Block& block, std::vector<GroundPoint>& points);

/// Refuses the control that the rest of the problem contradicts, and adds the other to the block.
void addControl(FactorGraph& graph, std::vector<GroundPointFit>& fits, const AdjustmentOptions& options,
                const Progress& progress);

/// Fills in the errors, once the block is solved.
void measureErrors(const Block& block, std::span<const GroundPoint> points, std::vector<GroundPointFit>& fits);

}  // namespace triptych::nav
