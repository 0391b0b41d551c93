#pragma once

#include <filesystem>
#include <stdexcept>

#include "nav/job/findings.h"

namespace triptych {

/// A fault that stops a job. Its message reads "PLACE: problem. Remedy."
class Error : public std::runtime_error {
 public:
  /// `place` is a file, a file and line from `lineOf`, or an option's name.
  Error(Code code, const std::string& place, Phrase problem, Phrase remedy);

  [[nodiscard]] const std::string& code() const { return finding_.code; }
  [[nodiscard]] const std::string& place() const { return finding_.place; }
  [[nodiscard]] const std::string& problem() const { return problem_; }
  /// The error as a finding, for a job that continues. Its arguments are the problem's, then the remedy's.
  [[nodiscard]] const Finding& finding() const { return finding_; }

 protected:
  void moveTo(const std::string& place);

 private:
  std::string problem_;
  Finding finding_;
};

/// A fault that the user can mend in what was given.
class InputError : public Error {
 public:
  using Error::Error;

  /// The same fault, at a place that is named more fully.
  [[nodiscard]] InputError at(const std::string& place) const;
};

/// For a file that could not be written, with the cause that the system or a library gave.
Error writeFailure(const std::string& place, const std::string& cause);

inline std::string lineOf(const std::filesystem::path& file, std::size_t line) {
  return file.string() + ", line " + std::to_string(line);
}

}  // namespace triptych
