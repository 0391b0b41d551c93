#include "app/pipeline/folder/run_claim.h"

#include "app/files/staged_files.h"
#include "app/import/import.h"
#include "app/log/log.h"
#include "app/output/output_folder.h"
#include "app/pipeline/folder/project_log.h"
#include "app/project/frame_repository.h"
#include "app/results/summary.h"

namespace triptych::app {
namespace {

std::string placeOfFlights(std::vector<fs::path> inputs) {
  std::ranges::transform(inputs, inputs.begin(), folderOf);
  return digestOfPlaces(inputs);
}

std::set<std::string> digestsOfFlights(const std::vector<InputFile>& inputs) {
  std::set<std::string> digests;
  for (const InputFile& input : inputs) {
    if (input.is_of_flight) digests.insert(input.digest);
  }
  return digests;
}

/// The folders that hold a flight's results, within the project's.
std::vector<fs::path> resultFoldersOf(const Project& project) {
  std::vector<fs::path> folders{""};
  for (const Vehicle& vehicle : project.vehicles) folders.emplace_back(vehicle.name);
  return folders;
}

std::set<std::string> kindsIn(const Project& project) {
  std::set<std::string> kinds;
  for (const fs::path& folder : resultFoldersOf(project)) {
    if (!hasResults(project.folder / folder)) continue;
    for (const std::string& kind : readSummary(project.folder / folder / kSummaryFile).kinds) kinds.insert(kind);
  }
  return kinds;
}

bool isOurs(const fs::path& folder, const fs::path& name, bool is_own, const std::optional<FolderRecord>& record) {
  const fs::path file = folder / name;
  if (name.filename() == kSceneFile) return true;
  if (name == kLogFile) return ProjectLog::looksLikeOne(file);
  // The repository is a cache keyed by content, so any flight may use it. A damaged one is recognised only by the
  // summary beside it.
  if (name.filename() == kRepositoryFile)
    return FrameRepository::looksLikeOne(file) || (is_own && fs::exists(file.parent_path() / kSummaryFile));
  if (!is_own) return false;
  if (name == kProjectFile || name.string().ends_with(kGisNotesEnding)) return true;
  return record ? record->owns(folder, name) : looksLikeResult(file);
}

}  // namespace

bool holdsProjectOf(const fs::path& file, const std::vector<fs::path>& inputs) {
  if (std::error_code error; !fs::exists(file, error)) return false;
  try {
    return placeOfFlights(loadProject(file).inputs()) == placeOfFlights(inputs);
  } catch (const InputError& error) {
    logCause("The folder's project is taken for another's", error);
    return false;
  }
}

Tenancy tenancyOf(const Project& project, const Progress& progress) {
  settleIfIdle(project.folder);
  const std::optional<FolderRecord> record = loadRecord(project.folder, Writer::kRun);
  const fs::path file = project.folder / kProjectFile;
  const bool names_them = holdsProjectOf(file, project.inputs());
  if (record && record->source == placeOfFlights(project.inputs())) return Tenancy::kOwn;
  const auto is_left = [&](const auto& written) {
    return written.first != kProjectFile && fs::exists(project.folder / written.first);
  };
  if (!record || std::ranges::none_of(record->files, is_left))
    return names_them ? Tenancy::kOwn : isProject(project.folder) ? Tenancy::kOthers : Tenancy::kFree;

  ProjectInputs inputs;
  for (int i = 0; i < project.vehicleCount(); ++i)
    inputs.gather(project.focusedOn(i), progress, [&] { importFlight(project.focusedOn(i)); });
  const std::set<std::string> before = digestsOfFlights(record->inputs);
  const std::set<std::string> now = digestsOfFlights(inputs.contents());
  if (before == now) return Tenancy::kOwn;
  if (!names_them) return Tenancy::kOthers;
  const std::size_t alike =
      std::ranges::count_if(now, [&](const std::string& digest) { return before.contains(digest); });
  return 4 * alike >= 3 * std::max(before.size(), now.size()) ? Tenancy::kOwnButChanged : Tenancy::kMovedBesideOthers;
}

Claim claimOf(const Project& project, Tenancy tenancy, const ProjectInputs& inputs, bool overwrites,
              const std::set<std::string>& kinds) {
  const bool is_own = tenancy == Tenancy::kOwn || tenancy == Tenancy::kOwnButChanged;
  const std::optional<FolderRecord> record = loadRecord(project.folder, Writer::kRun);
  Claim claim{.folder = project.folder,
              .names = {kProjectFile},
              .kept = {kLogFile},
              .inputs = inputs.guardedFiles(project),
              .overwrites = overwrites};
  for (const fs::path& folder : resultFoldersOf(project)) {
    for (const std::string& name : resultFiles()) claim.names.push_back(folder / name);
    for (const std::string& kind : kinds) {
      const fs::path name = folder / mosaic::fileBeside(kMosaicFile, kind);
      if (!kind.empty() && kind != kThermalName)
        claim.names.insert(claim.names.end(), {name, name.string() + kGisNotesEnding});
    }
    if (folder.empty() && project.isGroup()) continue;
    claim.names.push_back(folder / kSceneFile);
    claim.kept.push_back(folder / kRepositoryFile);
  }
  // Also claim files that the last run wrote under other names, such as the results of a renamed vehicle.
  for (const auto& written : is_own&& record ? record->files : decltype(record->files)()) {
    if (std::ranges::count(claim.names, written.first) == 0 && record->owns(project.folder, written.first))
      claim.names.push_back(written.first);
  }
  claim.is_ours = [=, own = project](const fs::path& name) {
    // The window may save a new project during its first run.
    if (name == kProjectFile && tenancy == Tenancy::kFree) return holdsProjectOf(own.folder / name, own.inputs());
    return isOurs(own.folder, name, is_own, record);
  };
  if (tenancy == Tenancy::kOthers) claim.whose = "it holds the project of another flight";
  if (tenancy == Tenancy::kMovedBesideOthers)
    claim.whose = "the project has been moved or edited, and now names another flight than that of its results";
  return claim;
}

FolderRecord recordOf(const Project& project, const ProjectInputs& inputs) {
  return {placeOfFlights(project.inputs()), inputs.contents()};
}

void copyProject(const Project& project, const fs::path& folder, bool with_results, bool overwrites) {
  if (liesWithin(folder, project.folder) && liesWithin(project.folder, folder))
    throw InputError("same-folder", folder.string(), "this is the project's own folder", "Choose another");
  Project copy = project;
  copy.folder = folder;
  refuseNewerProject(folder);
  settleIfIdle(folder);
  const Claim claim = claimOf(copy, Tenancy::kOthers, findInputs(project), overwrites, kindsIn(project));
  Claim with_caches = claim;
  with_caches.whose.clear();
  with_caches.kept.clear();
  std::ranges::remove_copy(claim.kept, std::back_inserter(with_caches.names), fs::path(kLogFile));
  const OutputFolder output(with_caches);
  for (const fs::path& name : with_results ? with_caches.names : std::vector<fs::path>()) {
    if (name == kProjectFile || !fs::is_regular_file(fs::symlink_status(project.folder / name))) continue;
    fs::create_directories((output.staging() / name).parent_path());
    fs::copy_file(project.folder / name, output.staging() / name);
  }
  writeFile(output.staging() / kProjectFile, toProjectText(copy));
  const std::optional<FolderRecord> record = with_results ? loadRecord(project.folder, Writer::kRun) : std::nullopt;
  output.publish(Writer::kRun, record ? FolderRecord{record->source, record->inputs} : recordOf(project, {}),
                 kProjectFile);
}

}  // namespace triptych::app
