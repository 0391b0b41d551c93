#include "app/export/export_target.h"

#include "app/export/writers.h"
#include "app/files/file_digest.h"
#include "app/import/import.h"
#include "app/output/claim.h"
#include "app/output/folder_record.h"

namespace triptych::app {
namespace {

/// Whether the path is reserved for the project. It need not exist: a file written there would pass for a result.
bool isProjects(const fs::path& file, const Project& project) {
  for (int i = -1; i < project.vehicleCount(); ++i) {
    const fs::path folder = i < 0 ? project.folder : project.focusedOn(i).resultsFolder();
    if (liesWithin(file, folder) && isProjectFile(*fs::relative(fs::absolute(file), fs::absolute(folder)).begin()))
      return true;
  }
  const std::optional<FolderRecord> record = loadRecord(project.folder, Writer::kRun);
  return record && record->files.contains(fs::relative(fs::absolute(file), fs::absolute(project.folder)));
}

}  // namespace

void checkTarget(const ExportFormat& format, const Project& project, const fs::path& file) {
  const bool is_folder = *format.extension == '\0';
  std::error_code error;
  if (file.empty()) throw InputError("no-out", "--out", "no file is given", "Name one");
  if (is_folder && fs::exists(file, error) && !fs::is_directory(file, error))
    throw InputError("is-a-file", file.string(), phrase("this is a file, and {} is a folder", format.name),
                     "Name a folder");
  if (!is_folder && (!file.has_filename() || fs::is_directory(file, error)))
    throw InputError("is-a-folder", file.string(), "this is a folder",
                     phrase("Name a file, such as flight{}", format.extension));
  if (!is_folder) refuseProtected({file}, project, {});
}

void refuseProtected(const std::vector<fs::path>& files, const Project& project, const ProjectInputs& inputs) {
  refuseInputsAmong(files, inputs.guardedFiles(project));
  for (const fs::path& file : files) {
    if (isProjects(file, project))
      throw InputError("project-file-in-the-way", file.string(), "this is one of the project's own files",
                       "Choose another name or folder");
    const auto holds_it = [&](const fs::path& named) {
      if (fs::is_directory(folderOf(named))) return liesWithin(file, folderOf(named));
      // A sidecar file, such as a video's subtitles.
      return fs::exists(named) && liesWithin(fs::path(file).replace_extension(named.extension()), named);
    };
    if (inputs.fault && fs::exists(file) && std::ranges::any_of(project.namedFiles(), holds_it))
      throw InputError(
          "input-in-the-way", file.string(),
          phrase("it lies among the inputs, and may be one, as they cannot all be read ({})", inputs.fault->sentence()),
          "Choose another name or folder");
  }
}

std::vector<fs::path> companionsOf(const ExportFormat& format, const fs::path& file) {
  if (!format.takesRegion() && format.write != writeSurface) return {};
  std::vector<fs::path> companions{file.string() + kGisNotesEnding};
  if (format.write == writePng) companions.push_back(worldFileOf(file));
  return companions;
}

void checkCompanions(const ExportFormat& format, const ExportRequest& request) {
  constexpr int kWorldFileLines = 6;
  const fs::path folder = request.file.parent_path();
  Claim claim{.folder = folder.empty() ? "." : folder, .overwrites = request.overwrites};
  for (const fs::path& companion : companionsOf(format, request.file)) claim.names.push_back(companion.filename());
  claim.is_ours = [&](const fs::path& name) {
    const std::string text = openingOf(claim.folder / name);
    if (name.string().ends_with(kGisNotesEnding)) return text.starts_with("<PAMDataset");
    // A .wld could belong to an image of any extension, so it counts as ours only if the export's target exists.
    return std::ranges::count(text, '\n') == kWorldFileLines &&
           text.find_first_not_of("0123456789+-.eE \r\n") == std::string::npos &&
           (name.extension() == ".pgw" || fs::exists(request.file));
  };
  checkClaim(claim);
}

}  // namespace triptych::app
