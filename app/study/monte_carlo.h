#pragma once

#include "app/simulate/scenario.h"
#include "app/study/cost_statistics.h"
#include "app/study/error_statistics.h"
#include "app/study/fix_statistics.h"
#include "nav/job/progress.h"

namespace triptych::app {

/// What one method did, over all runs.
struct MethodErrors {
  std::string name;
  std::vector<ErrorStatistics> by_time;  ///< Of all vehicles together.
  std::vector<std::vector<ErrorStatistics>> by_vehicle;
  std::map<std::string, std::array<int, 2>> updates;  ///< Accepted and refused, by aid.
  FixStatistics fixes;
  nav::Traffic traffic;
  CostStatistics costs;

  void count(const nav::UpdateRecord& record) { ++updates[record.kind][record.accepted ? 0 : 1]; }
};

/// Flies a scenario `runs` times, in parallel, and navigates each flight by each of the scenario's methods, after
/// inertial alone if that is asked for. Errors are taken at `times`, which rise, after any update there.
///
/// A run's sensors depend only on the seed and the run's number, so the result does not depend on the threads, and all
/// methods meet the same flights. Advances `progress` once for each run.
std::vector<MethodErrors> runMonteCarlo(const Scenario& scenario, const std::vector<double>& times, bool with_inertial,
                                        int runs, std::uint64_t seed, Progress& progress);

}  // namespace triptych::app
