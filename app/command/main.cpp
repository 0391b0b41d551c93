#include <csignal>
#include <iostream>
#include <thread>

#include <semaphore.h>
#include <unistd.h>

#include "app/command/command_line.h"
#include "app/output/tidying.h"

namespace {

// No callback is ever registered on it, so a request is one atomic write, which a signal handler may make.
std::stop_source interruption;
sem_t interrupted;

/// The first signal asks the job to stop and tidy up. A second ends the program at once.
void interrupt(int number) {
  std::signal(number, SIG_DFL);
  interruption.request_stop();
  sem_post(&interrupted);
}

/// A job may be deep in a library that cannot be asked to stop. It is then ended, which loses nothing: every job is
/// made to survive a kill.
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
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on files' size is then reported as a full disk is.
  return triptych::app::runCommandLine({argv + 1, argv + argc},
                                       {std::cout, std::cerr, isatty(STDERR_FILENO) != 0, interruption.get_token()});
}
