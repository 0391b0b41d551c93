#include "app/files/links.h"

#include "nav/job/input_error.h"

namespace triptych::app {

void refuseLink(const std::filesystem::path& path) {
  if (std::error_code absent; std::filesystem::is_symlink(path, absent))
    throw InputError("symbolic-link", path.string(), "this is a symbolic link, and Triptych writes through none",
                     "Delete it, or put a copy in its place");
}

void refuseLinksAbove(const std::filesystem::path& folder, const std::filesystem::path& name) {
  for (std::filesystem::path above = name.parent_path(); !above.empty(); above = above.parent_path())
    refuseLink(folder / above);
}

void refuseLinksWithin(const std::filesystem::path& folder) {
  refuseLink(folder);
  std::error_code gone;
  for (std::filesystem::recursive_directory_iterator entry(folder, gone); entry != end(entry); entry.increment(gone))
    refuseLink(entry->path());
}

}  // namespace triptych::app
