#pragma once

#include <cerrno>
#include <filesystem>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace triptych::app {

/// A single non-blocking attempt to `flock` a folder or a file. The system releases the lock however the process ends.
/// On a file system without locks, both `isHeld` and `isTaken` are false.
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
  /// Whether someone else holds the lock.
  [[nodiscard]] bool isTaken() const { return error_ == EWOULDBLOCK; }

 private:
  int descriptor_;
  int error_;
};

}  // namespace triptych::app
