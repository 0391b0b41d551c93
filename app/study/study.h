#pragma once

#include "app/flight/description.h"
#include "app/study/monte_carlo.h"
#include "mosaic/checkpoints/checkpoint_store.h"

namespace triptych::app {

struct StudyRequest {
  std::string scenario;  ///< A built-in name or a YAML file.
  fs::path folder;
  std::optional<int> runs;  ///< Empty for the scenario's own number.
  std::uint64_t seed = 1;
  std::optional<int> threads;
  bool overwrites = false;
};

/// The methods' errors for one value of a swept parameter, pooled over the sweep's time span.
struct SweepPoint {
  double value = 0;
  std::vector<MethodErrors> methods;
};

struct StudyResults {
  std::string name;
  StudyPlan plan;  ///< With the number of runs that were made.
  std::uint64_t seed = 1;
  std::vector<double> times;
  std::vector<MethodErrors> methods;            ///< Inertial alone comes first.
  std::vector<std::vector<SweepPoint>> sweeps;  ///< As the plan lists them.
  Findings findings;
  std::vector<std::string> vehicles;  ///< With one, the study's name.

  /// The rows of `times` that summarise the study: those at its single triplets, or else the last.
  [[nodiscard]] std::vector<std::size_t> keyRows() const;
  /// As if the study were of this vehicle alone, with no sweeps.
  [[nodiscard]] StudyResults ofVehicle(std::size_t vehicle) const;
};

/// Runs a study, and writes `errors.csv`, `report.html` and, with a sweep, `sweep.csv`. Throws `InputError` or
/// `Cancelled`, and earlier results are then unchanged.
StudyResults runStudy(const StudyRequest& request, Progress& progress);
/// Simulates a share of the runs, and saves their sums as checkpoints for `runStudy` to resume from.
void runStudyShare(const StudyRequest& request, const mosaic::Share& share, Progress& progress);

/// Each method's position error at the key rows.
std::vector<Fact> factsOf(const StudyResults& results);

}  // namespace triptych::app
