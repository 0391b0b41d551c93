#include "app/pipeline/checks/grade.h"

#include "app/pipeline/checks/checks.h"
#include "nav/job/codes.h"

namespace triptych::app {

std::optional<std::string> reasonToStepDown(const Job& job, const Solution& solution) {
  // With an IMU the focal length is observable, so one that is far from the stated one may well be right.
  for (const Check& check : solution.refinement.checks) {
    if (!check.passed() && (check.name == "positions" || (check.name == "lens" && !job.flight.hasImu())))
      return check.text;
  }
  return job.findings.has("smoother-failed") ? std::optional("The smoother could not solve it.") : std::nullopt;
}

void addCheck(const Job& job, const Check& check, Trust& trust) {
  constexpr double kHopeless = 3;  // Times its limit.
  trust.checks.push_back(check);
  if (check.passed()) return;
  const bool is_fatal = !job.flight.hasImu() && check.name == "positions" && check.value > kHopeless * check.limit;
  trust.grade = std::max(trust.grade.value(), is_fatal ? Trust::Grade::kFailed : Trust::Grade::kDoubtful);
  job.findings.warn("check-failed", phrase("The check \"{}\" failed. {}", check.name, check.text));
}

void grade(const Job& job, Results& results) {
  Trust& trust = results.trust = {Trust::Grade::kSound};
  for (const Code fallback : {Code("smoother-failed"), Code("images-doubted"), Code("lens-held"),
                              Code("images-left-out"), Code("imu-left-out"), kFramesStabilised}) {
    if (job.findings.has(fallback)) trust.grade = Trust::Grade::kDoubtful;
  }
  for (const Check& check : results.solution.refinement.checks) addCheck(job, check, trust);
  if (trust.grade == Trust::Grade::kFailed)
    job.findings.warn(
        "run-failed",
        "No solution fits both the images and their positions, so there is no mosaic. More overlap, recorded "
        "attitudes, a calibration with --camera or the positions' true error with --position-sigma would help.");
  for (const Departure& departure : departuresOf(job, results.solution))
    results.departures.emplace_back(departure.t, departure.ned);
}

}  // namespace triptych::app
