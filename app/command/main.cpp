#include <csignal>
#include <iostream>
#include <thread>

#include <semaphore.h>
#include <unistd.h>

#include "app/command/command_line.h"
#include "app/output/tidying.h"

namespace {

// No stop callback is ever registered, so `request_stop` is one atomic write and is safe in a signal handler.
std::stop_source interruption;
sem_t interrupted;

/// The first signal asks the job to stop and tidy up. A second ends the program at once.
void interrupt(int number) {
  std::signal(number, SIG_DFL);
  interruption.request_stop();
  sem_post(&interrupted);
}

/// Exits if the job does not stop in time, as when it is inside a library call that cannot be cancelled. Nothing is
/// corrupted, because every job is designed to survive being killed.
void endIfSlowToStop() {
  constexpr std::chrono::milliseconds kGrace(500);
  constexpr std::string_view kNotice = "\nCancelled. The results are whole: the earlier ones, or else the new.\n";
  while (sem_wait(&interrupted) != 0) continue;
  do {
    std::this_thread::sleep_for(kGrace);
  } while (triptych::app::Tidying::isUnderway());
  std::ignore = write(STDERR_FILENO, kNotice.data(), kNotice.size());
  _exit(1);
}

}  // namespace

int main(int argc, char** argv) {
  sem_init(&interrupted, 0, 0);
  std::thread(endIfSlowToStop).detach();
  std::signal(SIGINT, interrupt);
  std::signal(SIGTERM, interrupt);
  std::signal(SIGXFSZ, SIG_IGN);  // Exceeding the file size limit then gives a write error, like a full disk.
  return triptych::app::runCommandLine({argv + 1, argv + argc},
                                       {std::cout, std::cerr, isatty(STDERR_FILENO) != 0, interruption.get_token()});
}
