#include <csignal>
#include <iostream>

#include <unistd.h>

#include "app/command/command_line.h"

namespace {

// No callback is ever registered on it, so a request is one atomic write, which a signal handler may make.
std::stop_source interruption;

/// The first signal asks the job to stop and tidy up. A second ends the program at once.
void interrupt(int number) {
  std::signal(number, SIG_DFL);
  interruption.request_stop();
}

}  // namespace

int main(int argc, char** argv) {
  std::signal(SIGINT, interrupt);
  std::signal(SIGTERM, interrupt);
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on files' size is then reported as a full disk is.
  return triptych::app::runCommandLine({argv + 1, argv + argc},
                                       {std::cout, std::cerr, isatty(STDERR_FILENO) != 0, interruption.get_token()});
}
