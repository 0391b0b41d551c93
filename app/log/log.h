#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>

#include "nav/job/findings.h"

namespace spdlog::sinks {
class sink;
}

/// Logs what a stage of a job decided, and why. Thread-safe.
namespace triptych::app {

void logStep(const Phrase& words);
/// Logs each finding with its code.
void logFindings(const Findings& findings);
/// Logs an exception that the job recovers from or ends on. `outcome` says what the consequence was.
void logCause(const std::string& outcome, const std::exception& cause);

/// The message for an exception that ends a job. One that is not Triptych's own is told with what to do about it.
std::string explain(const std::exception& error);

/// Copies the log to a stream for as long as this object lives.
class LogOutlet {
 public:
  /// Each line is prefixed with `line_start`.
  explicit LogOutlet(std::ostream& stream, const std::string& line_start = "");
  LogOutlet(const LogOutlet&) = delete;
  LogOutlet& operator=(const LogOutlet&) = delete;
  ~LogOutlet();

 private:
  std::shared_ptr<spdlog::sinks::sink> sink_;
};

}  // namespace triptych::app
