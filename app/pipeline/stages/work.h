#pragma once

#include <deque>

#include "app/output/output_folder.h"
#include "app/pipeline/checkpoints/run_checkpoints.h"
#include "app/pipeline/folder/project_inputs.h"
#include "app/pipeline/folder/project_log.h"
#include "app/pipeline/folder/run_claim.h"
#include "app/pipeline/graph/estimation.h"
#include "app/pipeline/mosaics/laid_frames.h"
#include "app/pipeline/stages/run_options.h"
#include "app/project/job_part.h"
#include "app/project/job_resources.h"
#include "app/project/rival_edits.h"

namespace triptych::app {

/// One run of a project, or a part of one, as each stage leaves it for the next.
struct Work {
  const Project& project;
  Progress& progress;
  const RunOptions& options;
  std::optional<JobPart> part;
  ProjectLog* log = nullptr;  ///< A part keeps none.

  std::optional<WatchedFile> project_file;
  std::deque<FlightRun> runs;
  ProjectInputs inputs;
  Tenancy tenancy = Tenancy::kFree;
  std::string key;  ///< Sums up all that the navigation depends on.
  std::optional<JobResources> resources;
  std::optional<OutputFolder> output;  ///< Parts that go on at once have none.
  std::optional<RunCheckpoints> checkpoints;
  Findings of_folder;

  std::vector<std::unique_ptr<Estimation>> estimations;
  std::vector<LaidFrames> mosaics;  ///< The first is the project's.
  std::vector<Results> results;     ///< As they were written, by vehicle.
};

}  // namespace triptych::app
