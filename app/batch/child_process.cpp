#include "app/batch/child_process.h"

#include <csignal>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace triptych::app {

ChildProcess::ChildProcess(std::vector<std::string> arguments, const fs::path& output) {
  std::vector<char*> words;
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
  const int error = posix_spawnp(&id_, words.front(), &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::system_error(error, std::generic_category(), arguments.front() + " could not be started");
}

void ChildProcess::interrupt() {
  if (!poll() && !std::exchange(is_interrupted_, true)) kill(id_, SIGTERM);
}

ChildProcess::~ChildProcess() {
  interrupt();
  collect(true);
}

std::optional<int> ChildProcess::collect(bool waits) {
  constexpr int kAfterSignal = 128;
  while (!status_) {
    int status = 0;
    const pid_t ended = waitpid(id_, &status, waits ? 0 : WNOHANG);
    if (ended == 0) break;
    if (ended > 0 || errno != EINTR)
      status_ = WIFSIGNALED(status) ? kAfterSignal + WTERMSIG(status) : WEXITSTATUS(status);
  }
  return status_;
}

}  // namespace triptych::app
