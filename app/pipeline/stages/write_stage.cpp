#include "app/files/text_file.h"
#include "app/log/log.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/job/stage_log.h"
#include "app/pipeline/stages/stages.h"
#include "app/project/project_files.h"
#include "app/results/accuracy.h"
#include "app/results/group_results.h"
#include "app/results/private_paths.h"

namespace triptych::app {
namespace {

void stageResults(Work& work) {
  const Project& project = work.project;
  const fs::path& top = work.output->staging();
  std::vector<fs::path> roots = project.namedFiles();
  roots.push_back(project.folder);
  const PathShortener shortener(roots, work.inputs.guardedFiles(project));
  for (FlightRun& run : work.runs) {
    run.results().trust.accuracy = accuracyOf(run.results());
    logMosaic(run.plan(), run.results());
    logFindings(run.results().findings);
    shortener.applyTo(run.results());
    run.stage(top);
    work.results.push_back(run.results());
    work.results.back().solution.relief.dense.reset();  // It reads checkpoints, which are about to be cleared.
  }
  if (project.isGroup())
    writeGroupResults(top, work.results,
                      work.mosaics.empty() ? std::nullopt : work.mosaics.front().run->results().mosaic);
  writeFile(top / kProjectFile, toProjectText(project));
}

}  // namespace

void writeProject(Work& work) {
  const Project& project = work.project;
  if (project.isGroup()) noteCooperation(work.runs);
  work.progress.begin("Writing results", 1);
  stageResults(work);
  work.progress.advance();
  for (const auto& kept :
       {keepIfChanged(*work.project_file), work.options.continues_folder ? std::nullopt : keepIfEdited(project)}) {
    if (kept) work.of_folder.warn(kRivalEditsKept, *kept);
  }
  const std::vector<std::string> removed =
      work.output->publish(Writer::kRun, recordOf(project, work.inputs), kSummaryFile);
  for (FlightRun& run : work.runs) run.keepScene();
  work.checkpoints->clear();
  if (!removed.empty()) work.of_folder.warnings.push_back(removalOf(removed));
  logFindings(work.of_folder);
  work.results[project.focus].findings.add(work.of_folder);
}

}  // namespace triptych::app
