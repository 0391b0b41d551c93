#include "app/files/staged_files.h"

#include <cstdlib>
#include <vector>

#include <fcntl.h>
#include <unistd.h>

#include "app/files/text_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// A full disk may show only now.
void flushToDisk(const fs::path& file, const fs::path& shown_as) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  const bool is_flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
  close(descriptor);
  if (!is_flushed)
    throw std::runtime_error(shown_as.string() + ": it could not be written. Check the disk's free space.");
}

}  // namespace

StagedFiles::StagedFiles(fs::path folder) : folder_(folder.empty() ? "." : std::move(folder)) {
  std::error_code error;
  fs::create_directories(folder_, error);
  std::string pattern = fs::absolute(folder_) / ".triptych-XXXXXX";
  if (!error && mkdtemp(pattern.data()) == nullptr) error.assign(errno, std::generic_category());
  if (error) {
    throw InputError(folder_.string(), "nothing can be written there (" + error.message() + ")",
                     "Choose a folder that you may write to");
  }
  staging_ = pattern;
}

StagedFiles::~StagedFiles() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

void StagedFiles::publish() const {
  const std::vector<fs::path> staged(fs::directory_iterator(staging_), {});
  for (const fs::path& file : staged) {
    const fs::path target = folder_ / file.filename();
    if (fs::exists(target) && !fs::is_regular_file(target))
      throw InputError(target.string(), "a folder or a device has this name", "Give the name of a file");
    flushToDisk(file, target);
  }
  for (const fs::path& file : staged) fs::rename(file, folder_ / file.filename());
}

void replaceFile(const fs::path& file, std::string_view bytes) {
  const StagedFiles staged(file.parent_path());
  writeFile(staged / file.filename(), bytes);
  staged.publish();
}

}  // namespace triptych::app
