#pragma once

#include "app/output/claim.h"
#include "app/study/study.h"

namespace triptych::app {

constexpr const char* kErrorsFile = "errors.csv";
constexpr const char* kSweepFile = "sweep.csv";
constexpr const char* kCostsFile = "costs.csv";

/// A study is identified by its scenario's path or content. The number of runs and the seed are not part of that.
FolderRecord recordOfStudy(const StudyRequest& request);
/// `name` is the scenario's.
Claim claimOfStudy(const StudyRequest& request, const std::string& name);

}  // namespace triptych::app
