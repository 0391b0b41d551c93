#include "app/compare/kept_runs.h"

#include "app/pipeline/folder/run_claim.h"
#include "app/results/results.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr const char* kKeptFolder = "kept";

}  // namespace

fs::path keepRun(const Project& project, const std::string& name, bool overwrites) {
  if (name.empty() || name.size() > 100 || name.starts_with('.') || name.find('/') != std::string::npos)
    throw InputError("invalid-name", "--name", phrase("\"{}\" cannot name a folder", name),
                     "Give a short name, with no slash and no dot at its start");
  fs::path folder = project.folder / kKeptFolder / name;
  copyProject(project, folder, true, overwrites);
  return folder;
}

std::vector<fs::path> keptRuns(const Project& project) {
  std::vector<fs::path> folders;
  std::error_code none_kept;
  for (const fs::directory_entry& entry : fs::directory_iterator(project.folder / kKeptFolder, none_kept)) {
    if (isProject(entry.path())) folders.push_back(entry.path());
  }
  std::ranges::sort(folders);
  return folders;
}

}  // namespace triptych::app
