#include "app/export/group_export.h"

#include "app/export/export_target.h"
#include "nav/job/input_error.h"

namespace triptych::app {

bool isOfOneVehicle(const std::string& format) {
  return std::ranges::any_of(exportFormats(), [&](const ExportFormat& known) {
    return format == known.name && !known.takesRegion() && known.source != ExportFormat::Source::kReport;
  });
}

fs::path fileForVehicle(const fs::path& file, const std::string& vehicle) {
  if (!file.has_filename()) return file / vehicle;
  return file.parent_path() / (file.stem().string() + "-" + vehicle + file.extension().string());
}

Findings exportForAll(const Project& project, const ExportRequest& request, Progress& progress,
                      std::vector<std::string>& written) {
  const bool is_for_each = project.isGroup() && isOfOneVehicle(request.format) && !request.file.empty();
  std::vector<std::tuple<Project, Results, ExportRequest>> jobs;
  for (int i = 0; i < project.vehicleCount(); ++i) {
    const Project own = project.focusedOn(i);
    Results results = loadResults(own);
    const bool has_shared_mosaic = results.mosaic && mosaicFileOf(own) == project.folder / kMosaicFile;
    if (!is_for_each && !jobs.empty() && !has_shared_mosaic) continue;
    if (!is_for_each) jobs.clear();
    ExportRequest wanted = request;
    if (is_for_each) wanted.file = fileForVehicle(request.file, project.vehicles[i].name);
    jobs.emplace_back(own, std::move(results), wanted);
    if (!is_for_each && has_shared_mosaic) break;
  }
  for (const auto& [own, results, wanted] : jobs) checkExport(own, results, wanted);

  progress.begin("Checking the inputs", 1);
  const ProjectInputs inputs = findInputs(project, progress);
  for (const auto& [own, results, wanted] : jobs) {
    if (!fs::is_directory(wanted.file)) refuseProtected({wanted.file}, own, inputs);
  }
  Findings all;
  for (const auto& [own, results, wanted] : jobs) {
    all.add(exportResults(own, results, wanted, inputs, progress));
    written.push_back(wanted.file.string());
  }
  return all;
}

}  // namespace triptych::app
