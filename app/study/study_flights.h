#pragma once

#include "app/study/study.h"

namespace triptych::app {

/// A study's Monte Carlo runs: the scenario's own, and those for each value of each sweep. Other processes may run
/// shares of them ahead, which are then loaded from checkpoints in the study's folder.
class StudyFlights {
 public:
  using MaybeShare = std::optional<mosaic::Share>;

  /// Throws `InputError` if the study cannot be made.
  StudyFlights(const StudyRequest& request, Progress& progress);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  /// Results that hold only the plan, and what its maps show.
  [[nodiscard]] StudyResults emptyResults() const;
  [[nodiscard]] std::size_t sweepCount() const { return variants_.size(); }
  [[nodiscard]] bool hasVehicles() const { return !scenario_.vehicles.empty(); }

  /// With a share, these two only save checkpoints, and return no errors.
  std::vector<MethodErrors> flyOwn(const MaybeShare& share = {});
  /// One entry for each value of the sweep. That for the scenario's own value is empty, as `flyOwn` covers it.
  std::vector<std::vector<MethodErrors>> flySweep(std::size_t number, const MaybeShare& share = {});
  /// Call it once the study's results are written.
  void clearCheckpoints() const { all_checkpoints_.clear(); }

 private:
  [[nodiscard]] RunRange runsIn(const MaybeShare& share) const;
  std::vector<MethodErrors> fly(const Scenario& scenario, const std::vector<double>& times, const std::string& name,
                                const MaybeShare& share);

  Scenario scenario_;
  int runs_;
  std::uint64_t seed_;
  mosaic::CheckpointStore all_checkpoints_;
  mosaic::CheckpointStore checkpoints_;
  Progress& progress_;
  std::vector<RouteSurvey> surveys_;  ///< Of the scenario's own routes.
  std::vector<double> times_;
  std::vector<std::vector<std::optional<Scenario>>> variants_;
};

}  // namespace triptych::app
