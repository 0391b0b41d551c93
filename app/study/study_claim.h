#pragma once

#include "app/output/claim.h"
#include "app/study/study.h"

namespace triptych::app {

constexpr const char* kErrorsFile = "errors.csv";
constexpr const char* kSweepFile = "sweep.csv";
constexpr const char* kCostsFile = "costs.csv";

/// A study is its scenario, by its place or its content. Other runs or another seed make no other study.
FolderRecord recordOfStudy(const StudyRequest& request);
/// `name` is the scenario's.
Claim claimOfStudy(const StudyRequest& request, const std::string& name);

}  // namespace triptych::app
