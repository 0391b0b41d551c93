#include "app/pipeline/checks/grade.h"
#include "app/pipeline/checks/overlap_check.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/group/shared_mosaic.h"
#include "app/pipeline/stages/stages.h"
#include "app/project/project_files.h"

namespace triptych::app {

void gradeResults(Work& work) {
  for (FlightRun& run : work.runs) grade(run.job(), run.results());
}

void laySurface(Work& work) {
  for (FlightRun& run : work.runs) {
    if (run.results().trust.grade == Trust::Grade::kFailed) continue;
    std::optional<LaidFrames> laid = layFlight(run);
    if (!laid) continue;
    const Solution& solution = run.results().solution;
    const auto matches_of = [&](const PairResult& pair) {
      return matchesOf(pair, solution, run.plan().edits.points, run.repository());
    };
    if (const auto check =
            work.part ? std::nullopt : checkOverlaps(solution, *laid->ground.surface, laid->ground.sigma_m, matches_of))
      addCheck(run.job(), *check, run.results().trust);
    if (run.plan().mosaic) work.mosaics.push_back(std::move(*laid));
  }
  if (work.project.isGroup()) work.mosaics = shareMosaics(std::move(work.mosaics));
}

void paintMosaics(Work& work) {
  const mosaic::CheckpointStore checkpoints = work.checkpoints->mosaics();
  for (LaidFrames& laid : work.mosaics) {
    if (work.part) {
      prepareMosaic(laid, checkpoints, work.part->isShared() ? std::optional(work.part->share) : std::nullopt);
    } else {
      writeMosaic(laid, checkpoints,
                  (&laid == &work.mosaics.front() ? work.output->staging() : laid.run->staging()) / kMosaicFile);
    }
  }
}

}  // namespace triptych::app
