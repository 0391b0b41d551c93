#pragma once

#include "app/files/json.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// A list of `code`, `level`, `text`, `place` and `arguments`. The text is the whole sentence, with its place.
Json toJson(const Findings& findings);
/// Reads the findings of a summary. Format 1 may hold only their sentences, which get the code "uncoded".
Findings findingsFrom(const Json& summary);

}  // namespace triptych::app
