#include "app/files/folder_walk.h"

#include <algorithm>
#include <deque>
#include <set>

namespace triptych::app {

namespace fs = std::filesystem;

FolderContents contentsOfFolder(const fs::path& folder) {
  FolderContents contents;
  std::error_code error;
  std::set<fs::path> seen;
  // A link to a folder above would lead round in a circle, or over the whole disk.
  for (fs::path above = fs::canonical(folder, error).parent_path(); seen.insert(above).second;)
    above = above.parent_path();
  seen.erase(fs::canonical(folder, error));
  for (std::deque<fs::path> waiting{folder}; !waiting.empty();) {
    const fs::path next = std::move(waiting.front());
    waiting.pop_front();
    if (!seen.insert(fs::canonical(next, error)).second) continue;
    const fs::directory_iterator listing(next, error);
    if (error) contents.unreadable.push_back(next);
    for (const fs::directory_entry& entry : std::set<fs::directory_entry>(begin(listing), end(listing))) {
      if (entry.path().filename().string().starts_with('.')) {
        contents.hidden.push_back(entry);
      } else if (entry.is_directory(error)) {
        entry.is_symlink(error) ? waiting.push_back(entry)
                                : waiting.push_front(entry);  // A folder goes by its own name, if it can.
      } else {
        (entry.is_regular_file(error) ? contents.files : contents.unreadable).push_back(entry);
      }
    }
  }
  std::ranges::sort(contents.files);
  return contents;
}

}  // namespace triptych::app
