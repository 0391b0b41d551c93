#pragma once

#include <functional>

#include "app/output/folder_record.h"

/// The one rule for writing. A job replaces or deletes only what Triptych wrote for that same job, unless its user lets
/// it overwrite. It never writes an input.
namespace triptych::app {

/// What a job may write in a folder. Names are paths within it.
struct Claim {
  fs::path folder;
  std::vector<fs::path> names;  ///< Its results. Those that it does not write this time are removed.
  std::vector<fs::path> kept;   ///< What it changes in place, and never removes.
  /// Asked of a name that is there.
  std::function<bool(const fs::path& name)> is_ours;
  std::vector<fs::path> inputs;
  bool overwrites = false;
  std::string whose;  ///< If all that is there is another job's, a clause that says so.
};

/// Throws an `InputError` that names what is in the way. Its code is `kFilesInTheWay` if to overwrite would mend it.
void checkClaim(const Claim& claim);
/// Throws an `InputError` if any of `files` is an input, under whatever name.
void refuseInputsAmong(const std::vector<fs::path>& files, const std::vector<fs::path>& inputs);
/// Whether the path is the folder or lies within it, by whatever links. Neither need exist.
bool liesWithin(const fs::path& path, const fs::path& folder);

}  // namespace triptych::app
