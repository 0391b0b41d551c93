#pragma once

#include "nav/adjustment/posterior.h"
#include "nav/smoother/smoother.h"
#include "nav/smoother/survey_problem.h"

namespace triptych::nav {

/// A solved chain at any times, and its exposures, with their marginal covariances. Between two nodes, the state is
/// what the samples give from both ends.
SmoothedTrack trackOf(const Survey& survey, std::size_t chain, std::span<const double> times,
                      const SurveyProblem& problem, Posterior& posterior);

}  // namespace triptych::nav
