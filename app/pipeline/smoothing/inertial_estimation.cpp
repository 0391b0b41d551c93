#include "app/pipeline/smoothing/inertial_estimation.h"

#include "app/import/calibration/calibration.h"
#include "app/pipeline/inertial/inertial_run.h"
#include "app/pipeline/smoothing/graph_builder.h"
#include "app/pipeline/smoothing/other_passes.h"
#include "nav/aids/gnss/gnss_factors.h"
#include "nav/solver/not_solved.h"

namespace triptych::app {
namespace {

bool gainsBySmoothing(FlightRun& run) {
  if (!run.navigated().handover || !run.plan().smooths) return false;
  return run.plan().usesImages() || !run.plan().aids.empty();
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

const std::vector<nav::GnssFault>& faultsIn(const nav::FactorGraph& graph) {
  return graph.aidsOf<nav::PositionFactors>().at(0)->faults;
}

/// A filter that believed such fixes or such a calibration will have refused sound loops and fixes on maps.
bool misledTheFilter(const nav::FactorGraph& graph, const Flight& flight) {
  constexpr int kManyFixes = 5;
  constexpr double kLongOffset = 0.02;  // s
  constexpr double kWideAngle = radians(0.3);
  constexpr double kFocalShare = 0.01;
  const auto isMisplaced = [](const nav::ChainMount& mount) {
    return std::abs(mount.correction.time_offset_s) > kLongOffset || mount.correction.boresight.norm() > kWideAngle;
  };
  const auto agrees = [](const nav::Lens& found, const nav::Lens& used) {
    return std::abs(found.camera.fx / used.camera.fx - 1) <= kFocalShare;
  };
  return std::ranges::any_of(faultsIn(graph), [](const nav::GnssFault& fault) { return fault.fixes > kManyFixes; }) ||
         std::ranges::any_of(graph.mounts, isMisplaced) ||
         !std::ranges::equal(graph.block.lenses, flight.lenses, agrees);
}

/// For the graph's sake alone: the filter's results stay what it could have known at the time.
Navigated filterAgain(const FlightRun& run, const nav::FactorGraph& graph) {
  Flight flight = run.flight();
  std::vector<nav::MountCorrection> corrections;
  for (const nav::ChainMount& mount : graph.mounts) corrections.push_back(mount.correction);
  correctMounts(corrections, flight);
  flight.lenses = graph.block.lenses;
  std::erase_if(flight.fixes, [&](const nav::GnssFix& fix) {
    return std::ranges::any_of(faultsIn(graph), [&](const nav::GnssFault& fault) { return fault.holds(fix.t); });
  });
  Findings told_already;
  const Job job{flight, run.plan(), run.job().library, run.job().progress, told_already};
  std::vector<FrameResult> frames = run.inspectFrames(told_already);
  for (std::size_t i = 0; i < frames.size(); ++i) frames[i].t = flight.frames[i].t;
  return InertialRun(job, std::move(frames)).flyAlone();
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

class InertialEstimation : public Estimation {
 public:
  InertialEstimation(const std::vector<FlightRun*>& runs, double image_doubt) : image_doubt_(image_doubt) {
    for (FlightRun* run : runs) parts_.push_back({run, &run->navigated()});
  }

  void start() {
    diagnose(nullptr);
    FlightRun& run = *parts_[0].run;
    if (parts_.size() > 1 || parts_[0].solution().traffic || !run.plan().usesImages() ||
        !misledTheFilter(graph_, run.flight()))
      return;
    again_ = filterAgain(run, graph_);
    // Without its first fixes it may start later, and a trajectory must not.
    if (again_->solution.filtered.front().t != parts_[0].solution().filtered.front().t) return again_.reset();
    parts_ = {{&run, &*again_}};
    diagnose(&graph_);
  }

  void matchOverlaps() override {
    bool has_any = false;
    for (GraphPart& part : parts_) has_any |= matchOtherPasses(part, graph_);
    if (has_any) nav::solveAfresh(graph_, parts_[0].job().progress);
  }

  bool fallBack(const std::string& reason) override {
    for (const GraphPart& part : parts_) {
      part.run->results().findings.warn(
          "smoother-failed", phrase("The smoother failed, as {}. The filter's result stands{}.", reason,
                                    part.job().plan.ground_points.empty() ? "" : ", without the ground control"));
    }
    return true;
  }

 private:
  void diagnose(const nav::FactorGraph* earlier) {
    Progress& progress = parts_[0].job().progress;
    progress.begin("Checking the fixes, loops and calibration", 1 + nav::kDiagnosisSteps);
    graph_ = buildGraph(parts_, earlier);
    graph_.image_doubt = image_doubt_;
    nav::solveAfresh(graph_, progress);
    progress.advance();
    nav::diagnose(graph_, progress);
  }

  void conclude() override {
    for (const GraphPart& part : parts_)
      std::ranges::copy(part.overlaps, std::back_inserter(part.run->results().solution.pairs));
    if (again_) withdrawWarnings(*parts_[0].run, *again_);
    for (const GraphPart& part : image_doubt_ > 1 ? std::span(parts_) : std::span<GraphPart>())
      part.job().findings.warn("images-doubted", phrase("At their own error the tie points contradict the other "
                                                        "sensors, so they are taken as {:.0f} times less accurate.",
                                                        image_doubt_));
  }

  double image_doubt_;
  std::optional<Navigated> again_;
};

/// When all the fixes disagree with the images, the tie points' shared errors are the likelier cause, so a graph that
/// fails is tried again with less trust in them. Null if that fails too.
std::unique_ptr<Estimation> startedOn(const std::vector<FlightRun*>& runs) {
  constexpr double kImageDoubt = 3;
  for (const double doubt : {1.0, kImageDoubt}) {
    auto estimation = std::make_unique<InertialEstimation>(runs, doubt);
    try {
      estimation->start();
      return estimation;
    } catch (const nav::NotSolved& failure) {
      if (doubt < kImageDoubt && runs.front()->plan().followsFrames()) continue;
      estimation->fallBack(failure.what());
      break;
    }
  }
  return nullptr;
}

}  // namespace

std::vector<std::unique_ptr<Estimation>> startFromFilters(std::deque<FlightRun>& runs) {
  std::vector<std::unique_ptr<Estimation>> estimations;
  for (const std::vector<FlightRun*>& set : joinedSets(runs)) {
    if (auto estimation = startedOn(set)) estimations.push_back(std::move(estimation));
  }
  return estimations;
}

}  // namespace triptych::app
