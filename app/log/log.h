#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>

#include "nav/job/findings.h"

namespace spdlog::sinks {
class sink;
}

/// A job's account of what each stage decided, and why. Any thread may add to it.
namespace triptych::app {

void logStep(const Phrase& words);
/// Each with its code.
void logFindings(const Findings& findings);
/// For a fault that the job gets round, or ends on. `outcome` says what came of it.
void logCause(const std::string& outcome, const std::exception& cause);

/// Sends the log somewhere while it lives.
class LogOutlet {
 public:
  /// Each line follows `line_start`.
  explicit LogOutlet(std::ostream& stream, const std::string& line_start = "");
  LogOutlet(const LogOutlet&) = delete;
  LogOutlet& operator=(const LogOutlet&) = delete;
  ~LogOutlet();

 private:
  std::shared_ptr<spdlog::sinks::sink> sink_;
};

}  // namespace triptych::app
