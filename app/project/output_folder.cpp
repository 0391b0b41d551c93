#include "app/project/output_folder.h"

#include <algorithm>

#include "app/files/links.h"
#include "app/files/staged_files.h"
#include "nav/job/input_error.h"

namespace triptych::app {

mosaic::PieceStore piecesOf(const fs::path& job_folder) {
  refuseLinksWithin(job_folder / kPiecesFolder);
  return mosaic::PieceStore(job_folder / kPiecesFolder);
}

OutputFolder::OutputFolder(fs::path folder) : folder_(std::move(folder)), staging_(folder_ / kStagingFolder) {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (!error && lock_.emplace(folder_).isTaken())
    throw InputError(folder_.string(), "another run is writing there", "Wait for it, or choose another folder");
  if (!error) fs::remove_all(staging_, error);
  if (!error) fs::create_directory(staging_, error);
  if (error)
    throw InputError(folder_.string(), "results cannot be written there (" + error.message() + ")",
                     "Free some space, or choose a folder that you may write to");
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

void OutputFolder::publish(const std::string& mark, const std::vector<std::string>& outdated,
                           const std::function<void()>& change_in_place) const {
  std::vector<fs::path> staged(fs::directory_iterator(staging_), {});
  std::ranges::sort(staged, {}, [&](const fs::path& path) { return std::pair(path.filename() == mark, path); });
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(staging_))
    flushToDisk(entry, folder_ / entry.path().lexically_relative(staging_));

  const fs::path old_mark = staging_ / ".withdrawn";
  if (fs::exists(folder_ / mark)) fs::rename(folder_ / mark, old_mark);
  try {
    if (change_in_place) change_in_place();
  } catch (...) {
    std::error_code absent;
    fs::rename(old_mark, folder_ / mark, absent);
    throw;
  }
  for (const std::string& name : outdated) {
    if (!fs::exists(staging_ / name)) fs::remove(folder_ / name);
  }
  for (const fs::path& path : staged) {
    if (fs::is_directory(path)) fs::remove_all(folder_ / path.filename());
    fs::rename(path, folder_ / path.filename());
  }
}

}  // namespace triptych::app
