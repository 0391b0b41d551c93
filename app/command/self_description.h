#pragma once

#include <string>

namespace CLI {
class App;
}

/// Both are made from the parser's own options, so that they cannot go out of date.
namespace triptych::app {

/// In roff, for man.
std::string manualPageOf(const CLI::App& program);
std::string bashCompletionOf(const CLI::App& program);

}  // namespace triptych::app
