#pragma once

#include "app/simulate/error_statistics.h"
#include "app/simulate/scenario.h"
#include "app/study/cost_statistics.h"
#include "app/study/fix_statistics.h"
#include "app/study/route_survey.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// One method's errors and counts, summed over all runs.
struct MethodErrors {
  std::string name;
  std::vector<ErrorStatistics> by_time;  ///< Of all vehicles together.
  std::vector<std::vector<ErrorStatistics>> by_vehicle;
  std::map<nav::Aid, std::array<int, 2>> updates;  ///< Accepted and refused, by aid.
  FixStatistics fixes;
  nav::Traffic traffic;
  CostStatistics costs;

  void count(const nav::UpdateRecord& record) { ++updates[record.kind][record.accepted ? 0 : 1]; }
};

/// The errors of both sets of runs.
std::vector<MethodErrors> summed(std::vector<MethodErrors> sum, const std::vector<MethodErrors>& other);

/// Runs by number, from `first` up to `end`.
struct RunRange {
  int first = 0;
  int end = 0;

  [[nodiscard]] int count() const { return end - first; }
};

/// Simulates a scenario once for each run, in parallel, and navigates each flight with each of the scenario's methods,
/// preceded by inertial alone if `with_inertial`. Errors are sampled at `times`, which ascend, after any update at that
/// time.
///
/// A run's sensor noise depends only on the seed and the run's number, so the result does not depend on the threads,
/// and all methods see the same flights. Advances `progress` once for each run. The basemap aid needs the `surveys`.
std::vector<MethodErrors> runMonteCarlo(const Scenario& scenario, const std::vector<double>& times, bool with_inertial,
                                        const RunRange& runs, std::uint64_t seed, Progress& progress,
                                        std::span<const RouteSurvey> surveys = {});

}  // namespace triptych::app
