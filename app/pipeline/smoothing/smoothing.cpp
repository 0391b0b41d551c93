#include "app/pipeline/smoothing/smoothing.h"

#include <fmt/core.h>

#include "app/import/calibration.h"
#include "app/pipeline/inertial/inertial_run.h"
#include "app/pipeline/smoothing/smoothed_results.h"
#include "app/pipeline/smoothing/survey_builder.h"

namespace triptych::app {
namespace {

bool gainsBySmoothing(FlightRun& run) {
  if (!run.navigated().handover || !run.plan().smooths) return false;
  return run.plan().usesImages() || !run.navigated().handover->fixes.empty();
}

/// The sets of flights that accepted updates join.
std::vector<std::vector<FlightRun*>> joinedSets(std::deque<FlightRun>& runs) {
  std::map<std::string, std::size_t> set_of;
  for (FlightRun& run : runs) set_of.emplace(run.results().name, set_of.size());
  for (FlightRun& run : runs) {
    for (const nav::UpdateRecord& update : run.results().solution.updates) {
      for (const std::string& name : update.accepted ? update.vehicles : std::vector<std::string>()) {
        const std::size_t joining = set_of.at(name);
        const std::size_t own = set_of.at(run.results().name);
        for (auto& entry : set_of) entry.second = entry.second == joining ? own : entry.second;
      }
    }
  }
  std::vector<std::vector<FlightRun*>> sets(runs.size());
  for (FlightRun& run : runs) {
    if (gainsBySmoothing(run)) sets[set_of.at(run.results().name)].push_back(&run);
  }
  std::erase_if(sets, [](const auto& set) { return set.empty(); });
  return sets;
}

/// A filter that believed such fixes or such a calibration will have refused sound loops and fixes on maps.
bool misledTheFilter(const nav::Survey& survey) {
  constexpr int kManyFixes = 5;
  constexpr double kLongOffset = 0.02;  // s
  constexpr double kWideAngle = radians(0.3);
  constexpr double kFocalShare = 0.01;
  const nav::Chain& chain = survey.chains.front();
  return std::ranges::any_of(chain.faults, [](const nav::GnssFault& fault) { return fault.fixes > kManyFixes; }) ||
         std::abs(chain.time_offset_s) > kLongOffset || chain.boresight.norm() > kWideAngle ||
         std::ranges::any_of(survey.block.lenses, [](const nav::Lens& lens) {
           return std::abs(lens.camera.fx / lens.prior.fx - 1) > kFocalShare;
         });
}

/// For the smoother's sake alone: the filter's results stay what it could have known at the time.
Navigated filterAgain(const FlightRun& run, const nav::Survey& survey) {
  const nav::Chain& chain = survey.chains.front();
  Flight flight = run.flight();
  correctMount({chain.boresight, chain.time_offset_s}, flight);
  flight.lenses = survey.block.lenses;
  std::erase_if(flight.fixes, [&](const nav::GnssFix& fix) {
    return std::ranges::any_of(chain.faults, [&](const nav::GnssFault& fault) { return fault.holds(fix.t); });
  });
  Findings told_already;
  const Job job{flight, run.plan(), run.job().library, run.job().progress, told_already};
  std::vector<FrameResult> frames = run.surveyFrames(told_already);
  for (std::size_t i = 0; i < frames.size(); ++i) frames[i].t = flight.frames[i].t;
  return InertialRun(job, std::move(frames)).flyAlone();
}

void carryFindings(const nav::Survey& from, nav::Survey& to) {
  to.block.lenses = from.block.lenses;
  nav::Chain& chain = to.chains.front();
  const nav::Chain& before = from.chains.front();
  chain.freedom = before.freedom;
  chain.boresight = before.boresight;
  chain.time_offset_s = before.time_offset_s;
  chain.faults = before.faults;
}

/// The first filter blamed whatever disagreed with it.
void withdrawWarnings(FlightRun& run, const Navigated& again) {
  Findings& findings = run.results().findings;
  for (const Finding& warning : run.navigated().handover.value().warnings) std::erase(findings.warnings, warning);
  findings.add({.warnings = again.handover.value().warnings});
  findings.warn(
      "filter-misled",
      "The filter was misled by faults that only the smoother could find. Use trajectory.csv, and not filtered.csv.");
}

void smoothTogether(const std::vector<FlightRun*>& runs) {
  Progress& progress = runs.front()->job().progress;
  std::vector<Voyage> voyages;
  std::vector<std::vector<double>> times;
  for (FlightRun* run : runs) {
    voyages.push_back({run, &run->navigated()});
    std::ranges::transform(run->results().solution.filtered, std::back_inserter(times.emplace_back()),
                           &nav::TrajectoryPoint::t);
  }
  const auto diagnosed = [&](const nav::Survey* earlier) {
    progress.begin("Checking the fixes, loops and calibration", nav::kDiagnosisSteps);
    auto built = std::make_unique<BuiltSurvey>();
    buildSurvey(voyages, *built);
    if (earlier != nullptr) carryFindings(*earlier, built->survey);
    nav::diagnose(built->survey, progress);
    return built;
  };
  std::unique_ptr<BuiltSurvey> built = diagnosed(nullptr);
  std::optional<Navigated> again;
  if (runs.size() == 1 && !voyages[0].solution().traffic && runs[0]->plan().usesImages() &&
      misledTheFilter(built->survey)) {
    again = filterAgain(*runs[0], built->survey);
    // Without its first fixes it may start later, and a trajectory must not.
    if (again->solution.filtered.front().t == times[0].front()) {
      voyages = {{runs[0], &*again}};
      built = diagnosed(&built->survey);
    }
  }
  progress.begin("Smoothing", nav::kSmoothingSteps);
  const nav::Smoothed smoothed = nav::smooth(built->survey, times, progress);
  for (std::size_t i = 0; i < voyages.size(); ++i) takeSmoothed(voyages[i], i, built->survey, smoothed);
  if (voyages[0].filtered != &runs[0]->navigated()) withdrawWarnings(*runs[0], *again);
}

}  // namespace

void smoothFlights(std::deque<FlightRun>& runs) {
  for (const std::vector<FlightRun*>& set : joinedSets(runs)) {
    try {
      smoothTogether(set);
    } catch (const nav::NotSolved& failure) {
      for (FlightRun* run : set) {
        run->results().findings.warn("smoother-failed",
                                     phrase("The smoother failed, as {}. The filter's result stands{}.", failure.what(),
                                            run->plan().ground_points.empty() ? "" : ", without the ground control"));
      }
    }
  }
}

}  // namespace triptych::app
