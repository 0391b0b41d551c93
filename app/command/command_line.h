#pragma once

#include "app/command/commands.h"

namespace triptych::app {

/// Runs `triptych` with these arguments, the program's name not among them. Returns the exit status: 0 when done, 2 for
/// wrong input or usage, and 1 for any other failure.
int runCommandLine(std::vector<std::string> arguments, const Console& console);
/// Like `runCommandLine`, but throws errors instead of printing them.
void carryOut(std::vector<std::string> arguments, const Console& console);

}  // namespace triptych::app
