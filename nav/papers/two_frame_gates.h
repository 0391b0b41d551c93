#pragma once

#include "nav/filter/update_record.h"
#include "nav/papers/two_frame_solver.h"

namespace triptych::nav {

/// Puts a solution through the terrain paper's gates on outliers, degeneracy and divergence (equations 74 to 91).
/// `prior` is the covariance of the second pose that it began from. The record has no time or frames.
UpdateRecord judgeTwoFrames(const TwoFrameSolution& solution, const Matrix6d& prior);

}  // namespace triptych::nav
