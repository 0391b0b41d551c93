#include "app/output/file_swap.h"

#include "app/files/links.h"
#include "app/files/staged_files.h"
#include "app/log/log.h"
#include "app/output/tidying.h"

namespace triptych::app {
namespace {

/// It holds the folders "old" and "new", and the link "current" to one of them.
constexpr const char* kSwapFolder = ".triptych-swap";

fs::path linkTargetOf(const fs::path& name) {
  fs::path up;
  for ([[maybe_unused]] const fs::path& level : name.parent_path()) up /= "..";
  return up / kSwapFolder / "current" / name;
}

bool isSwapLink(const fs::path& folder, const fs::path& name) {
  std::error_code not_a_link;
  return fs::read_symlink(folder / name, not_a_link) == linkTargetOf(name);
}

bool isThere(const fs::path& path) {
  return fs::exists(fs::symlink_status(path));
}

void placeLink(const fs::path& swap, const fs::path& target, const fs::path& link) {
  fs::create_symlink(target, swap / "link");
  fs::rename(swap / "link", link);
}

/// Returns false, with the folder's files unchanged, if the file system does not support links.
bool linkOldFiles(const fs::path& folder, const std::vector<fs::path>& names) {
  const fs::path swap = folder / kSwapFolder;
  std::error_code error;
  for (const fs::path& name : names) {
    if (!error && isThere(folder / name)) fs::create_hard_link(folder / name, swap / "old" / name, error);
  }
  if (!error) fs::create_symlink("old", swap / "current", error);
  if (error)
    logStep(phrase("The results are moved in one by one, as no link can be made there ({}).", error.message()));
  return !error;
}

/// All files under `side`, as paths relative to it.
std::vector<fs::path> filesWithin(const fs::path& side) {
  std::vector<fs::path> names;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(side, absent)) {
    if (!fs::is_directory(entry.symlink_status())) names.push_back(entry.path().lexically_relative(side));
  }
  return names;
}

void moveIn(const fs::path& folder, const fs::path& side, const fs::path& name) {
  refuseLinksAbove(folder, name);
  if (isThere(side / name) && (isSwapLink(folder, name) || !isThere(folder / name)))
    fs::rename(side / name, folder / name);
}

}  // namespace

void swapFiles(const fs::path& folder, const fs::path& staging, const std::vector<fs::path>& names) {
  const Tidying tidying;
  const fs::path swap = folder / kSwapFolder;
  try {
    for (const fs::path& name : names) {
      fs::create_directories((swap / "old" / name).parent_path());
      fs::create_directories((folder / name).parent_path());
    }
    if (linkOldFiles(folder, names)) {
      fs::rename(staging, swap / "new");
      flushToDisk(swap, folder);
      for (const fs::path& name : names) placeLink(swap, linkTargetOf(name), folder / name);
      placeLink(swap, "new", swap / "current");
    } else {
      for (auto name = names.rbegin(); name != names.rend(); ++name) {
        fs::remove(swap / "old" / *name);  // Renaming a file onto a hard link to itself would do nothing.
        if (isThere(folder / *name)) fs::rename(folder / *name, swap / "old" / *name);
      }
      fs::rename(staging, swap / "new");
    }
    for (const fs::path& name : names) moveIn(folder, swap / "new", name);
  } catch (const std::exception&) {
    settleSwap(folder);
    throw;
  }
  settleSwap(folder);
}

bool hasUnsettledSwap(const fs::path& folder) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(folder / kSwapFolder, absent));
}

void settleSwap(const fs::path& folder) {
  const fs::path swap = folder / kSwapFolder;
  if (!hasUnsettledSwap(folder)) return;
  refuseLink(swap);
  const bool has_turned =
      isThere(swap / "current") ? fs::read_symlink(swap / "current") == "new" : isThere(swap / "new");
  const fs::path kept = swap / (has_turned ? "new" : "old");
  const fs::path dropped = swap / (has_turned ? "old" : "new");
  for (const fs::path& side : {kept, dropped}) refuseLink(side);
  for (const fs::path& name : filesWithin(kept)) moveIn(folder, kept, name);
  for (const fs::path& name : filesWithin(dropped)) {
    refuseLinksAbove(folder, name);
    if (isSwapLink(folder, name)) fs::remove(folder / name);
  }
  // Remove the dropped side before the link "current". Without the link, a later recovery would take its remaining
  // files for ones still to be moved in.
  fs::remove_all(dropped);
  fs::remove_all(swap);
}

}  // namespace triptych::app
