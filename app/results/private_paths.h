#pragma once

#include "app/results/results.h"

namespace triptych::app {

/// Removes the parent folders of a job's files from its messages. Reports get shared, and those folders may name people
/// or clients.
class PathShortener {
 public:
  /// Each of `roots`, a file or a folder, keeps its own name. So does any of `others` that lies outside all roots.
  explicit PathShortener(const std::vector<fs::path>& roots, const std::vector<fs::path>& others = {});

  [[nodiscard]] std::string operator()(std::string text) const;
  void applyTo(Results& results) const;

 private:
  void addFolderOf(const fs::path& path);

  std::set<std::string, std::greater<>> folders_;  ///< Each ends in a slash, and sorts before its parents.
};

}  // namespace triptych::app
