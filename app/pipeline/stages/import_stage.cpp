#include "app/files/file_digest.h"
#include "app/log/log.h"
#include "app/pipeline/group/group_notes.h"
#include "app/pipeline/stages/stages.h"
#include "app/project/project_files.h"

namespace triptych::app {
namespace {

/// The claim is checked before anything is read, and again once all inputs are known.
Claim readFlights(Work& work) {
  const Project& project = work.project;
  work.progress.begin(project.isGroup() ? "Reading the flights" : "Reading the flight", 1);
  refuseNewerProject(project.folder);
  toProjectText(project);  // Fails early if the project could not be saved at the end.
  work.tenancy = tenancyOf(project, work.progress);
  checkClaim(claimOf(project, work.tenancy, {}, work.options.overwrites));
  for (int i = 0; i < project.vehicleCount(); ++i) {
    const Project own = project.focusedOn(i);
    try {
      work.inputs.gather(own, work.progress, [&] {
        work.runs.emplace_back(own, work.progress, i == project.focus ? work.options.live : LiveListener());
      });
    } catch (const InputError& error) {
      if (!project.isGroup() || !error.place().starts_with("--")) throw;
      throw error.at(error.place() + ", for " + project.vehicles[i].name);
    }
  }
  if (project.isGroup()) checkGroup(work.runs);
  std::set<std::string> kinds;
  for (const FlightRun& run : work.runs) {
    for (const Frame& frame : run.flight().frames) kinds.insert(frame.kind);
  }
  Claim claim = claimOf(project, work.tenancy, work.inputs, work.options.overwrites, kinds);
  checkClaim(claim);
  logStep(phrase("Import: the inputs are {}, known by their content.", countOf(work.inputs.contents().size(), "file")));
  return claim;
}

/// Warns if the folder's earlier results may be of another flight. Call it before any features are extracted.
Findings warningsAboutFlight(Work& work) {
  Findings warnings;
  if (work.tenancy == Tenancy::kOwnButChanged)
    warnings.warn(
        kFlightDiffers,
        "The project has been moved, and some of its flight's files differ from those of its earlier results. "
        "Check that this is the flight you mean.");
  if (loadRecord(work.project.folder, Writer::kRun) || work.tenancy != Tenancy::kOwn) return warnings;
  // Format 1 has no record of its inputs, but the repository's feature keys show which images were used.
  for (FlightRun& run : work.runs) {
    const std::set<std::string> seen = run.repository().imageDigests();
    const auto is_seen = [&](const Frame& frame) { return seen.contains(digestOfFile(frame.file)); };
    if (!seen.empty() && hasResults(run.project().resultsFolder()) &&
        std::ranges::none_of(run.flight().frames, is_seen))
      warnings.warn(
          kFlightDiffers, run.flight().name,
          "none of its frames is among those of the earlier results. If the project has been moved, check that "
          "this is the flight you mean.");
  }
  return warnings;
}

}  // namespace

void importFlights(Work& work) {
  const Project& project = work.project;
  if (!work.part) work.project_file.emplace(project.folder / kProjectFile);
  const Claim claim = readFlights(work);
  work.key = RunMemory::keyOf(project, work.inputs.contents());
  work.resources.emplace(project.settings.threads);
  work.checkpoints.emplace(project.folder, work.key);
  if (work.part && work.part->stage != JobPart::Stage::kNavigation) {
    using enum mosaic::FrameLibrary::Depth;
    for (FlightRun& run : work.runs)
      run.join(work.part->stage == JobPart::Stage::kFeatures ? kFindFeatures : kCheckOnly);
    return;
  }
  work.output.emplace(claim);
  if (work.log != nullptr) work.log->moveInto(project.folder);
  for (FlightRun& run : work.runs) run.open(work.output->staging());
  if (!work.part) work.of_folder = warningsAboutFlight(work);
  work.checkpoints->dropOthers();
}

}  // namespace triptych::app
