#pragma once

#include <QProcess>

#include "tests/support/flights.h"

namespace triptych::test {

/// What a program is made to suffer.
struct Hardship {
  /// With this, it prints how many steps it took, unless it is killed at this one. A step is a change to a file.
  std::optional<long> fatal_step;
  std::optional<long> largest_file;  ///< In bytes. Writing past it fails as on a full disk.
};

/// A program of ours in a process of its own, which obeys files' permissions even if root starts it.
class Program {
 public:
  explicit Program(const std::vector<std::string>& arguments, const Hardship& hardship = {},
                   const char* name = "triptych");

  /// Waits until it has said this, or has ended. Returns whether it said it.
  bool await(const std::string& words);
  /// As Ctrl+C does.
  void interrupt();
  /// With no chance to tidy up.
  void kill();
  /// After a signal the status is -1.
  Outcome finish();

 private:
  QProcess process_;
  std::string messages_;
};

/// The files of a folder of results that another run of the same job would write alike, by name. Those that hold times
/// or paths are left out.
std::map<std::string, std::string> digestsOfResults(const fs::path& folder);

}  // namespace triptych::test
