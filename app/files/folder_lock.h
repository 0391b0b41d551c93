#pragma once

#include <cerrno>
#include <filesystem>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace triptych::app {

/// One try for a lock on a folder or a file, which the system drops however the program ends. On a file system without
/// locks it is neither held nor taken.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder)
      : descriptor_(open(folder.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)),
        error_(flock(descriptor_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno) {}
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() {
    if (descriptor_ >= 0) close(descriptor_);
  }

  [[nodiscard]] bool isHeld() const { return error_ == 0; }
  /// By another.
  [[nodiscard]] bool isTaken() const { return error_ == EWOULDBLOCK; }

 private:
  int descriptor_;
  int error_;
};

}  // namespace triptych::app
