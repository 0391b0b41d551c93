#pragma once

#include "app/study/study.h"

namespace triptych::app {

/// A study's Monte Carlo runs: its own, and those of each sweep's values. Shares of them may be flown ahead by other
/// processes, and are then taken from the study's folder.
class StudyFlights {
 public:
  using MaybeShare = std::optional<mosaic::Share>;

  /// Throws `InputError` if the study cannot be made.
  StudyFlights(const StudyRequest& request, Progress& progress);

  /// With only the plan in them.
  [[nodiscard]] StudyResults emptyResults() const;
  [[nodiscard]] std::size_t sweepCount() const { return variants_.size(); }
  [[nodiscard]] bool hasVehicles() const { return !scenario_.vehicles.empty(); }

  /// With a share, these two only leave pieces, and return no errors.
  std::vector<MethodErrors> flyOwn(const MaybeShare& share = {});
  /// By value of the sweep. That which is the scenario's own has none.
  std::vector<std::vector<MethodErrors>> flySweep(std::size_t number, const MaybeShare& share = {});
  /// The study's, once its results are safe.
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
  std::vector<double> times_;
  std::vector<std::vector<std::optional<Scenario>>> variants_;
};

}  // namespace triptych::app
