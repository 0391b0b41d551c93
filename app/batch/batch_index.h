#pragma once

#include "app/batch/batch.h"

namespace triptych::app {

/// A page that links each job's report, and names each task that failed.
std::string indexPage(const std::string& title, const BatchPlan& plan, const std::vector<JobOutcome>& jobs);

/// "3 of 4 jobs are done."
std::string tallyOf(const std::vector<JobOutcome>& jobs);

}  // namespace triptych::app
