#pragma once

#include <functional>

#include "app/output/folder_record.h"

/// The rule for all output: a job replaces or deletes only files that Triptych wrote for that same job, unless the user
/// allows overwriting. It never overwrites an input.
namespace triptych::app {

/// The files that a job may write in a folder. Names are paths relative to it.
struct Claim {
  fs::path folder;
  std::vector<fs::path> names;  ///< Its results. Those that it does not write this time are removed.
  std::vector<fs::path> kept;   ///< Files that it updates in place, and never removes.
  /// Whether the existing file of this name belongs to the job.
  std::function<bool(const fs::path& name)> is_ours;
  std::vector<fs::path> inputs;
  bool overwrites = false;
  std::string whose;  ///< If the folder belongs to another job, a clause that says so in the error.
};

/// Throws an `InputError` that names the files in the way. Its code is `kFilesInTheWay` if `--overwrite` would help.
void checkClaim(const Claim& claim);
/// Throws an `InputError` if any of `files` is an input, even through a link.
void refuseInputsAmong(const std::vector<fs::path>& files, const std::vector<fs::path>& inputs);
/// Whether the path is the folder or lies within it, after resolving links. Neither need exist.
bool liesWithin(const fs::path& path, const fs::path& folder);

}  // namespace triptych::app
