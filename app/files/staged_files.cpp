#include "app/files/staged_files.h"

#include <array>
#include <cstdlib>
#include <cstring>
#include <vector>

#include <fcntl.h>
#include <unistd.h>

#include "app/files/text_file.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// The prefix depends on the host, because locks on a shared folder may not be visible to other machines.
std::string stagingPrefix() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return ".triptych-" + mosaic::digestOf(host.data()).substr(0, 6) + "-";
}

/// Removes the staging folders of killed processes, which are no longer locked.
void removeAbandoned(const fs::path& folder, const std::string& prefix) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (!entry.path().filename().string().starts_with(prefix)) continue;
    if (const FolderLock lock(entry); lock.isHeld()) fs::remove_all(entry, ignored);
  }
}

}  // namespace

void flushToDisk(const fs::path& file, const fs::path& shown_as) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  const bool is_flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
  const int cause = errno;
  close(descriptor);
  if (!is_flushed) throw writeFailure(shown_as.string(), std::strerror(cause));
}

StagedFiles::StagedFiles(fs::path folder) : folder_(folder.empty() ? "." : std::move(folder)) {
  const std::string prefix = stagingPrefix();
  std::error_code error;
  fs::create_directories(folder_, error);
  removeAbandoned(folder_, prefix);
  // Retry if another process removed the new folder as abandoned before it could be locked.
  while (!error && (!lock_ || lock_->isTaken() || !fs::exists(staging_))) {
    std::string pattern = fs::absolute(folder_) / (prefix + "XXXXXX");
    if (mkdtemp(pattern.data()) == nullptr) error.assign(errno, std::generic_category());
    lock_.emplace(staging_ = pattern);
  }
  if (error) {
    throw InputError("not-writable", folder_.string(), phrase("nothing can be written there ({})", error.message()),
                     "Free some space, or choose a folder that you may write to");
  }
}

StagedFiles::~StagedFiles() {
  std::error_code ignored;
  fs::remove_all(staging_, ignored);
}

std::vector<fs::path> StagedFiles::targets() const {
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(staging_))
    files.push_back(folder_ / entry.path().filename());
  return files;
}

void StagedFiles::publish() const {
  const std::vector<fs::path> staged(fs::directory_iterator(staging_), {});
  for (const fs::path& file : staged) {
    const fs::path target = folder_ / file.filename();
    if (fs::exists(target) && !fs::is_regular_file(target))
      throw InputError("is-a-folder", target.string(), "a folder or a device has this name", "Give the name of a file");
    flushToDisk(file, target);
  }
  // Remove the old files first. A crash part-way then leaves files missing, which is obvious, rather than a mix of old
  // and new.
  for (const fs::path& file : staged) {
    if (staged.size() > 1) fs::remove(folder_ / file.filename());
  }
  for (const fs::path& file : staged) fs::rename(file, folder_ / file.filename());
}

void replaceFile(const fs::path& file, std::string_view bytes) {
  const StagedFiles staged(file.parent_path());
  writeFile(staged / file.filename(), bytes);
  staged.publish();
}

}  // namespace triptych::app
