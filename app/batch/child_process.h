#pragma once

#include <vector>

#include <sys/types.h>

#include "app/files/text_file.h"

namespace triptych::app {

/// Another program, started with no shell between, so that its arguments stay as they are.
class ChildProcess {
 public:
  /// The first argument is sought along `PATH`. All that it prints goes to the file. Throws `std::system_error`.
  ChildProcess(std::vector<std::string> arguments, const fs::path& output);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  /// Asks it to stop, and waits until it has.
  ~ChildProcess();

  /// Asks it to stop, and does not wait.
  void interrupt();

  /// Its exit status once it has ended; after a signal, as a shell would give it.
  std::optional<int> poll() { return collect(false); }
  int wait() { return collect(true).value(); }

 private:
  std::optional<int> collect(bool waits);

  pid_t id_ = 0;
  std::optional<int> status_;
  bool is_interrupted_ = false;
};

}  // namespace triptych::app
