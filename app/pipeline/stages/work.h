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

/// The state of one run of a project, or of a part of one, passed from stage to stage.
struct Work {
  const Project& project;
  Progress& progress;
  const RunOptions& options;
  std::optional<JobPart> part;
  ProjectLog* log = nullptr;  ///< Null for a part.

  std::optional<WatchedFile> project_file;
  std::deque<FlightRun> runs;
  ProjectInputs inputs;
  Tenancy tenancy = Tenancy::kFree;
  std::string key;  ///< The checkpoint key, from `RunMemory::keyOf`.
  std::optional<JobResources> resources;
  std::optional<OutputFolder> output;  ///< Empty for parts that may run concurrently, as it locks the folder.
  std::optional<RunCheckpoints> checkpoints;
  Findings of_folder;

  std::vector<std::unique_ptr<Estimation>> estimations;
  std::vector<LaidFrames> mosaics;  ///< The first is the project's.
  std::vector<Results> results;     ///< As they were written, by vehicle.
};

}  // namespace triptych::app
