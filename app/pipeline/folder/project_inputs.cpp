#include "app/pipeline/folder/project_inputs.h"

#include "app/files/file_digest.h"
#include "app/import/import.h"
#include "app/log/log.h"
#include "app/pipeline/plan/plan.h"
#include "nav/job/codes.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

fs::path plainly(const fs::path& path) {
  return (fs::absolute(path) / "").lexically_normal().parent_path();
}

bool isUnder(const fs::path& file, const fs::path& folder) {
  return std::ranges::mismatch(folder, file).in1 == folder.end();
}

}  // namespace

void ProjectInputs::gather(const Project& project, const Progress& progress, const std::function<void()>& work) {
  const fs::path flight = plainly(folderOf(project.input));
  const bool is_folder = fs::is_directory(flight);
  std::vector<fs::path> named = filesNamedBy(settingsUpTo(SettingRow::Stage::kMosaic, project.settings));
  std::ranges::transform(named, named.begin(), plainly);
  const ReadWatch watch([&](const fs::path& given) {
    const fs::path file = plainly(given.empty() ? flight : given);
    if (files_.contains({project.focus, file})) return;
    Entry entry{file.filename(), digestOfFile(file, progress)};
    if (entry.digest.empty()) return;
    const bool is_named =
        std::ranges::any_of(named, [&](const fs::path& path) { return path != flight && isUnder(file, path); });
    entry.is_of_flight = !is_named && isUnder(file, flight);
    entry.is_whole_flight = file == flight;
    if (entry.is_of_flight && is_folder) entry.name = file.lexically_relative(flight);
    if (project.isGroup()) entry.name.insert(0, project.vehicles[project.focus].name + "/");
    files_[{project.focus, file}] = entry;
  });
  work();
  for (const fs::path& file : named) ReadWatch::note(file);
}

std::vector<InputFile> ProjectInputs::contents() const {
  std::vector<InputFile> inputs;
  for (const auto& [place, entry] : files_)
    inputs.push_back(
        {entry.name,
         mosaic::digestOf((entry.is_whole_flight ? std::to_string(place.first) : entry.name) + '\0' + entry.digest),
         entry.is_of_flight});
  std::ranges::sort(inputs, {}, [](const InputFile& input) { return std::tie(input.name, input.digest); });
  return inputs;
}

std::vector<fs::path> ProjectInputs::guardedFiles(const Project& project) const {
  std::vector<fs::path> files = project.namedFiles();
  for (const fs::path& input : project.inputs()) files.push_back(truthFileOf(input));
  for (const auto& entry : files_) files.push_back(entry.first.second);
  return files;
}

bool ProjectInputs::areUnchanged(const Progress& progress) const {
  return std::ranges::all_of(
      files_, [&](const auto& file) { return digestOfFile(file.first.second, progress) == file.second.digest; });
}

ProjectInputs findInputs(const Project& project, const Progress& progress) {
  ProjectInputs inputs;
  for (int i = 0; i < project.vehicleCount(); ++i) {
    const Project own = project.focusedOn(i);
    inputs.gather(own, progress, [&] {
      try {
        Findings unused;
        makePlan(importFlight(own), own, unused);
      } catch (const InputError& error) {
        logCause("Not all inputs are known", error);
        if (!inputs.fault) inputs.fault = error.finding();
      }
    });
  }
  return inputs;
}

Findings changesSinceRun(const Project& project, const ProjectInputs& now) {
  Findings findings;
  const std::optional<FolderRecord> record = loadRecord(project.folder, Writer::kRun);
  const std::vector<std::string> changed =
      record && !record->inputs.empty() ? changesBetween(record->inputs, now.contents()) : std::vector<std::string>();
  if (changed.empty()) return findings;
  if (now.fault) {
    findings.warn("inputs-unreadable",
                  phrase("The inputs can no longer be read as they were for these results. {}", now.fault->sentence()));
  } else {
    findings.warn(kInputsChanged,
                  phrase("The results are from before {} changed. Run the project again to bring them up to date.",
                         listOf(changed, 4)));
  }
  return findings;
}

}  // namespace triptych::app
