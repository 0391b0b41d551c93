#include "app/project/output_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "nav/job/input_error.h"

namespace triptych::app {

OutputFolder::OutputFolder(fs::path folder) : folder_(std::move(folder)), staging_(folder_ / ".triptych-staging") {
  std::error_code error;
  const auto unwritable = [&] {
    return InputError(folder_.string(), "results cannot be written there (" + error.message() + ")",
                      "Choose a folder that you may write to");
  };
  fs::create_directories(folder_, error);
  if (error) throw unwritable();
  // The system drops this lock however the program ends. A file system without locks goes unguarded.
  lock_ = open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock_);
    throw InputError(folder_.string(), "another run is writing there", "Wait for it, or choose another folder");
  }
  fs::remove_all(staging_, error);
  if (!error) fs::create_directory(staging_, error);
  if (error) {
    close(lock_);
    throw unwritable();
  }
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
  close(lock_);
}

void OutputFolder::publish(const std::vector<std::string>& outdated) const {
  for (const std::string& name : outdated) {
    if (!fs::exists(staging_ / name)) fs::remove(folder_ / name);
  }
  const std::vector<fs::path> staged(fs::directory_iterator(staging_), {});
  for (const fs::path& path : staged) {
    if (fs::is_directory(path)) fs::remove_all(folder_ / path.filename());
    fs::rename(path, folder_ / path.filename());
  }
}

}  // namespace triptych::app
