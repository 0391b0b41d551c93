#include "app/project/autosave.h"

#include <cstring>
#include <utility>

#include "app/files/staged_files.h"
#include "app/files/text_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {

std::vector<fs::path> Autosave::filesIn(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
    const fs::path name = entry.path().filename();
    if (name.string().starts_with("project") && name.extension() == ".autosave" && entry.is_regular_file() &&
        entry.file_size() > 0)
      files.push_back(entry);
  }
  std::ranges::sort(files, std::greater(), [](const fs::path& file) { return fs::last_write_time(file); });
  return files;
}

std::optional<Project> Autosave::recover(const fs::path& folder,
                                         const std::function<bool(const fs::path&)>& is_wanted) {
  for (const fs::path& file : filesIn(folder)) {
    auto lock = std::make_unique<FolderLock>(file);
    if (lock->isTaken() || !is_wanted(file)) continue;
    Project project = loadProject(file);
    file_ = file;
    lock_ = std::move(lock);
    return project;
  }
  return std::nullopt;
}

// The file is locked before it is renamed into place, and a new name is reserved atomically with `O_EXCL`.
void Autosave::write(const Project& project) {
  refuseNewerProject(project.folder);
  const StagedFiles staged(project.folder);
  const fs::path draft = staged / kAutosaveFile;
  writeFile(draft, toProjectText(project));
  flushToDisk(draft, project.folder / kAutosaveFile);
  auto lock = std::make_unique<FolderLock>(draft);
  for (int number = 1; file_.empty(); ++number) {
    const fs::path name = project.folder / (number == 1 ? kAutosaveFile : fmt::format("project-{}.autosave", number));
    const int descriptor = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno != EEXIST) throw writeFailure(name.string(), std::strerror(errno));
    if (descriptor < 0) continue;
    close(descriptor);
    file_ = name;
  }
  fs::rename(draft, file_);
  lock_ = std::move(lock);
}

void Autosave::discard() {
  std::error_code ignored;
  if (!file_.empty()) fs::remove(std::exchange(file_, {}), ignored);
  lock_.reset();
}

}  // namespace triptych::app
