#pragma once

#include "app/results/results.h"

namespace triptych::app {

/// Takes the folders above a job's files out of its messages. Reports are passed on, and such folders name people and
/// clients.
class PathShortener {
 public:
  /// Each of `roots`, a file or a folder, keeps its own name. So does any of `others` that lies in none of them.
  explicit PathShortener(const std::vector<fs::path>& roots, const std::vector<fs::path>& others = {});

  [[nodiscard]] std::string operator()(std::string text) const;
  void applyTo(Results& results) const;

 private:
  void addFolderOf(const fs::path& path);

  std::set<std::string, std::greater<>> folders_;  ///< Each ends in a slash, and comes before those above it.
};

}  // namespace triptych::app
