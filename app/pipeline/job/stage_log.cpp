#include "app/pipeline/job/stage_log.h"

#include <map>

#include "app/log/log.h"
#include "app/results/calibration_text.h"

namespace triptych::app {
namespace {

std::string whyAidIsOff(Aid aid, const Aids& available) {
  if (available.contains(aid)) return "--aid, or the method, leaves it out";
  return std::string("it needs ") + nav::entryOf(aid).needs;
}

}  // namespace

void logImport(const Flight& flight) {
  for (const auto& [label, value] : factsOf(flight)) logStep(phrase("Import: {}: {}", label, value));
}

void logPlan(const Flight& flight, const Project& project, const Plan& plan) {
  logStep(phrase("Plan: the settings that are not defaults are {}", describeSettings(project)));
  logStep(phrase("Plan: the aids are {}, {}.", nameOf(plan.aids),
                 project.settings.aid.empty() ? "which are all that the flight allows" : "as --aid asks"));
  const Aids available = availableAids(flight, project);
  for (const Aid aid : nav::choosableAids()) {
    if (!plan.uses(aid)) logStep(phrase("Plan: the {} aid is off, as {}.", nameOf(aid), whyAidIsOff(aid, available)));
  }
  logStep(!flight.hasImu() ? "Plan: there is no IMU, so no filter runs, and any frames go to a bundle adjustment."
          : plan.smooths   ? "Plan: there is an IMU, so the filter runs, and then the smoother."
                           : "Plan: there is an IMU, so the filter runs. --no-smooth leaves the smoother out.");
}

void logNavigation(const Results& results) {
  constexpr std::size_t kMostTold = 5;
  std::map<nav::Aid, std::pair<std::size_t, std::size_t>> counts;
  for (const nav::UpdateRecord& update : results.solution.updates) {
    auto& [accepted, refused] = counts[update.kind];
    if (update.accepted) {
      ++accepted;
    } else if (++refused <= kMostTold) {
      logStep(phrase("Navigation of {}: the {} update at {:.2f} s was refused, as {}.", results.name,
                     nameOf(update.kind), update.t, update.reason));
    }
  }
  for (const auto& [kind, count] : counts)
    logStep(phrase("Navigation of {}: {} {} updates were accepted and {} refused. updates.csv has each.", results.name,
                   count.first, nameOf(kind), count.second));
  for (const FrameResult& frame : results.solution.frames) {
    if (frame.status == FrameStatus::kRejected)
      logStep(phrase("Navigation of {}: {} is left out, as {}.", results.name, frame.name, frame.note));
  }
}

void logRefinement(const Results& results) {
  const Refinement& refinement = results.solution.refinement;
  logStep(phrase("Solution of {}: the result is the {}'s, with {}.", results.name,
                 Refinement::kMethods.at(static_cast<std::size_t>(refinement.method)),
                 countOf(results.solution.tie_points.size(), "tie point")));
  for (const nav::CalibrationEstimate& estimate : refinement.calibration) {
    const bool is_refined = estimate.verdict == nav::CalibrationEstimate::Verdict::kRefined;
    logStep(phrase("Solution of {}: {}: declared as {}, found as {}, and so {}.", results.name, labelOf(estimate.part),
                   declaredText(estimate), valueText(estimate), is_refined ? "refined" : "held"));
  }
}

void logMosaic(const Plan& plan, const Results& results) {
  if (!results.mosaic)
    return logStep(phrase("Mosaic of {}: there is none, as {}.", results.name,
                          !plan.mosaic                      ? "--no-mosaic is set"
                          : results.solution.frames.empty() ? "there are no frames"
                                                            : "a warning says"));
  logStep(phrase("Mosaic of {}: it lies on {}. Its pixel is {:g} m, {}.", results.name, results.ground,
                 results.mosaic->gsd_m, plan.settings.gsd_m ? "as --gsd asks" : "the frames' own"));
}

}  // namespace triptych::app
