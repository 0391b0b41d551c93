#pragma once

#include <QProcess>

#include "tests/support/flights.h"

namespace triptych::test {

/// `triptych` in a process of its own, which may be killed.
class Program {
 public:
  explicit Program(const std::vector<std::string>& arguments);

  /// Waits until it has said this, or has ended. Returns whether it said it.
  bool await(const std::string& words);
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
