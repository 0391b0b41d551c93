#pragma once

#include "app/files/json.h"
#include "nav/job/findings.h"

namespace triptych::app {

/// A list of `code`, `level`, `text`, `place` and `arguments`. The text is the whole sentence, with its place.
Json toJson(const Findings& findings);
/// From a summary. That of format 1 may have only the sentences, which then get the code "uncoded".
Findings findingsFrom(const Json& summary);

}  // namespace triptych::app
