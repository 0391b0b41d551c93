#pragma once

#include "nav/adjustment/bundle_adjustment.h"
#include "nav/smoother/survey.h"

namespace triptych::nav {

/// Marks the closures that the rest of a roughly solved survey contradicts, and takes their tracks out. Returns whether
/// there were any.
bool dropWrongClosures(Survey& survey, const AdjustmentOptions& options, const Progress& progress);

}  // namespace triptych::nav
