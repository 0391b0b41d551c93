#pragma once

#include "nav/solver/linear_term.h"

/// Attitude priors from telemetry, linearised at a pose's present values, in radians.
namespace triptych::nav {

/// The vertical that telemetry gives, against the world's. It does not depend on heading.
LinearTerm tiltTerm(Unknown pose, const Quaterniond& reference_from_prior);
/// Twice the sine of half the heading's error, which is smooth all the way round.
LinearTerm headingTerm(Unknown pose, const Quaterniond& reference_from_prior);

}  // namespace triptych::nav
