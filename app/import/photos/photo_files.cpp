#include "app/import/photos/photo_files.h"

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "app/project/project_files.h"
#include "terrain/raster/own_rasters.h"

namespace triptych::app {
namespace {

bool isPhoto(const fs::path& file) {
  const std::set<std::string> extensions{".jpg", ".jpeg", ".png", ".tif", ".tiff"};
  const std::string ending = lowerCase(file.extension().string());
  return extensions.contains(ending) && (ending.starts_with(".jp") || !terrain::isOwnRaster(file));
}

bool holdsKeyframes(const fs::path& folder) {
  std::error_code error;
  return folder.parent_path().filename() == kKeyframeFolder && fs::exists(folder / "index.json", error);
}

bool haveSameBytes(const fs::path& a, const fs::path& b) {
  std::ifstream first(a, std::ios::binary);
  std::ifstream second(b, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return first && second && std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

}  // namespace

std::vector<fs::path> findPhotos(const fs::path& folder) {
  std::vector<fs::path> files;
  for (fs::recursive_directory_iterator at(folder, fs::directory_options::skip_permission_denied), end; at != end;
       ++at) {
    std::error_code error;
    if (at->path().filename().string().starts_with('.') || holdsKeyframes(at->path())) {
      at.disable_recursion_pending();
    } else if (at->is_regular_file(error) && isPhoto(at->path())) {
      files.push_back(at->path());
    }
  }
  std::ranges::sort(files);
  return files;
}

void dropCopies(std::vector<fs::path>& files, const fs::path& folder, Findings& findings) {
  std::vector<fs::path> shortest_first = files;
  std::ranges::stable_sort(shortest_first, {}, [](const fs::path& file) { return file.native().size(); });
  std::map<std::uintmax_t, std::vector<fs::path>> originals;
  std::vector<std::string> copies;
  for (const fs::path& file : shortest_first) {
    const std::uintmax_t size = fs::file_size(file);
    if (size == 0 ||
        std::ranges::none_of(originals[size], [&](const fs::path& other) { return haveSameBytes(file, other); })) {
      originals[size].push_back(file);
      continue;
    }
    copies.push_back(file.lexically_relative(folder));
    std::erase(files, file);
  }
  if (!copies.empty()) findings.warn("photo-copies", phrase("Left out as copies of other photos: {}.", listOf(copies)));
}

}  // namespace triptych::app
