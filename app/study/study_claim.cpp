#include "app/study/study_claim.h"

#include "app/files/file_digest.h"
#include "app/output/output_folder.h"
#include "app/project/project_files.h"
#include "app/results/html.h"
#include "app/simulate/scenario.h"

namespace triptych::app {
namespace {

/// Format 1 has no folder record, so its files are recognised by the study's name in the report and by their headers.
bool looksLikeStudyOf(const std::string& name, const fs::path& file) {
  if (openingOf(file.parent_path() / kReportFile).find("<h1>Study: " + escapeHtml(name) + "</h1><small>Triptych ") ==
      std::string::npos)
    return false;
  const std::string opening = openingOf(file);
  return file.filename() == kReportFile || opening.starts_with("t,vehicle,method,rms_n_m,") ||
         opening.starts_with("parameter,value,t,vehicle,") || opening.starts_with("method,quarter,updates,");
}

}  // namespace

FolderRecord recordOfStudy(const StudyRequest& request) {
  const bool is_built_in = std::ranges::count(builtInScenarios(), request.scenario) > 0;
  return {is_built_in ? request.scenario : digestOfPlaces({request.scenario}),
          {{"scenario", mosaic::digestOf(scenarioText(request.scenario))}}};
}

Claim claimOfStudy(const StudyRequest& request, const std::string& name) {
  const fs::path& folder = request.folder;
  settleIfIdle(folder);
  const std::optional<FolderRecord> record = loadRecord(folder, Writer::kStudy);
  const bool is_own = record && record->isOfSameJob(recordOfStudy(request));
  const auto is_ours = [=](const fs::path& file) {
    return record ? is_own && record->owns(folder, file) : looksLikeStudyOf(name, folder / file);
  };
  return {folder,
          {kErrorsFile, kSweepFile, kCostsFile, kReportFile},
          {},
          is_ours,
          {request.scenario},
          request.overwrites,
          record && !is_own ? "it holds another study" : ""};
}

}  // namespace triptych::app
