#include "app/pipeline/checks/grade.h"
#include "app/pipeline/checks/overlap_check.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/group/shared_mosaic.h"
#include "app/pipeline/mosaics/dense_ground.h"
#include "app/pipeline/stages/stages.h"
#include "app/project/project_files.h"

namespace triptych::app {

namespace {

const fs::path& folderOfMosaic(const Work& work, const LaidFrames& laid) {
  return &laid == &work.mosaics.front() ? work.output->staging() : laid.run->staging();
}

}  // namespace

void gradeResults(Work& work) {
  for (FlightRun& run : work.runs) grade(run.job(), run.results());
}

void layGround(Work& work) {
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

void measureSurface(Work& work) {
  for (LaidFrames& laid : work.mosaics) {
    const std::shared_ptr<mosaic::DenseSurface> surface = planDenseSurface(laid, work.checkpoints->mosaics());
    if (!surface) continue;
    if (work.part && work.part->stage == JobPart::Stage::kSurface) {
      surface->match(work.part->share, work.progress);
    } else if (layOnDenseSurface(laid, surface) && !work.part) {
      surface->write(folderOfMosaic(work, laid) / kSurfaceFile, work.progress);
    }
  }
}

void paintMosaics(Work& work) {
  const mosaic::CheckpointStore checkpoints = work.checkpoints->mosaics();
  for (LaidFrames& laid : work.mosaics) {
    if (work.part) {
      prepareMosaic(laid, checkpoints, work.part->isShared() ? std::optional(work.part->share) : std::nullopt);
    } else {
      writeMosaic(laid, checkpoints, folderOfMosaic(work, laid) / kMosaicFile);
    }
  }
}

}  // namespace triptych::app
