#include "app/log/log.h"
#include "app/pipeline/stages/stages.h"

namespace triptych::app {
namespace {

/// Restores saved navigation results, but only if the repositories still hold their matches. A job part that opens no
/// repository skips that check.
bool takeUp(std::vector<RunMemory::Navigation> navigations, Work& work) {
  if (navigations.empty()) return false;
  for (std::size_t i = 0; work.output && i < navigations.size(); ++i) {
    const auto is_held = [&](const PairResult& pair) {
      return work.runs[i].repository().loadMatches(pair.key).has_value();
    };
    if (!std::ranges::all_of(navigations[i].solution.pairs, is_held)) return false;
  }
  for (std::size_t i = 0; i < navigations.size(); ++i) {
    Results& results = work.runs[i].results();
    results.solution = std::move(navigations[i].solution);
    results.findings = std::move(navigations[i].findings);
    results.aids = std::move(navigations[i].aids);
  }
  return true;
}

}  // namespace

bool resumeNavigation(Work& work) {
  if (work.part && work.part->stage <= JobPart::Stage::kFeatures) return false;
  RunMemory* memory = work.part ? nullptr : work.options.memory;
  if ((memory != nullptr && takeUp(memory->recall(work.key), work)) || takeUp(work.checkpoints->navigation(), work)) {
    logStep("Navigation: an earlier one is taken up, as the inputs and the settings that bear on it are the same.");
    return true;
  }
  if (work.output) return false;
  throw InputError(kNoNavigation, work.project.folder.string(), "it holds no navigation of these inputs and settings",
                   "Run with --part navigation first");
}

void checkpointNavigation(Work& work) {
  if (!work.output || !work.inputs.areUnchanged(work.progress)) return;
  std::vector<RunMemory::Navigation> navigations;
  for (FlightRun& run : work.runs)
    navigations.push_back({run.results().solution, run.results().findings, run.results().aids});
  work.checkpoints->keep(navigations);
  if (!work.part && work.options.memory != nullptr) work.options.memory->keep(work.key, std::move(navigations));
}

}  // namespace triptych::app
