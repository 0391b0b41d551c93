#pragma once

#include "nav/adjustment/posterior.h"
#include "nav/smoother/survey_problem.h"

namespace triptych::nav {

/// Takes out the spans in which a chain's fixes jump away from the rest of the survey, or are pulled away from it.
/// `without` must leave out all of its fixes. Returns whether there were any.
bool dropFaultySpans(Chain& chain, const SurveyProblem::Terms& terms, const Posterior& without);

/// Takes out the single fixes that miss a solved survey, and scales the sigmas of the rest if they are too small.
/// Returns whether it took any.
bool dropStrayFixes(Chain& chain, const SurveyProblem::Terms& terms);

}  // namespace triptych::nav
