#pragma once

#include "app/files/json.h"
#include "app/solution/refinement.h"

namespace triptych::app {

/// Adds its keys to a summary.
void addRefinement(const Refinement& refinement, Json& summary);
/// Throws `Json::exception`.
Refinement refinementFrom(const Json& summary);

}  // namespace triptych::app
