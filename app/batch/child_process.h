#pragma once

#include <vector>

#include <sys/types.h>

#include "app/files/text_file.h"

namespace triptych::app {

/// A child process, started without a shell so that its arguments are never expanded.
class ChildProcess {
 public:
  /// The program, the first argument, is looked up in `PATH`. Its stdout and stderr go to `output`. Throws
  /// `std::system_error`.
  ChildProcess(std::vector<std::string> arguments, const fs::path& output);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  /// Asks it to stop, and waits until it has.
  ~ChildProcess();

  /// Asks it to stop, and does not wait.
  void interrupt();

  /// The exit status, once the process has ended. After a signal it is 128 plus the signal's number, as in a shell.
  std::optional<int> poll() { return collect(false); }
  int wait() { return collect(true).value(); }

 private:
  std::optional<int> collect(bool waits);

  pid_t id_ = 0;
  std::optional<int> status_;
  bool is_interrupted_ = false;
};

}  // namespace triptych::app
