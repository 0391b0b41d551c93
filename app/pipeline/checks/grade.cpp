#include "app/pipeline/checks/grade.h"

#include "app/pipeline/checks/checks.h"

namespace triptych::app {

bool isCondemned(std::span<const Check> checks) {
  return std::ranges::any_of(checks, [](const Check& check) {
    return !check.passed() && (check.name == "positions" || check.name == "lens");
  });
}

void grade(const Job& job, Results& results) {
  constexpr double kHopeless = 3;  // Times its limit.
  Trust& trust = results.trust = {Trust::Grade::kSound, {}, checksOn(job, results.solution)};
  for (const Code fallback :
       {Code("smoother-failed"), Code("lens-held"), Code("images-left-out"), Code("imu-left-out")}) {
    if (job.findings.has(fallback)) trust.grade = Trust::Grade::kDoubtful;
  }
  for (const Check& check : trust.checks) {
    if (check.passed()) continue;
    const bool is_fatal = !job.flight.hasImu() && check.name == "positions" && check.value > kHopeless * check.limit;
    trust.grade = std::max(*trust.grade, is_fatal ? Trust::Grade::kFailed : Trust::Grade::kDoubtful);
    job.findings.warn("check-failed", phrase("The check \"{}\" failed. {}", check.name, check.text));
  }
  if (trust.grade == Trust::Grade::kFailed)
    job.findings.warn(
        "run-failed",
        "No solution fits both the images and their positions, so there is no mosaic. More overlap, recorded "
        "attitudes, a calibration with --camera or the positions' true error with --position-sigma would help.");
  for (const Departure& departure : departuresOf(job, results.solution))
    results.departures.emplace_back(departure.t, departure.ned);
}

}  // namespace triptych::app
