#include "app/import/photos/photo_files.h"

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "app/files/file_digest.h"
#include "app/files/folder_walk.h"
#include "app/project/project_files.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/image/frame_mask.h"
#include "mosaic/image/raw_photo.h"
#include "terrain/raster/own_rasters.h"

namespace triptych::app {
namespace {

bool isPhoto(const fs::path& file) {
  const std::string ending = lowerCase(file.extension().string());
  return isImageName(file) && ((ending != ".png" && !ending.starts_with(".tif")) || !terrain::isOwnRaster(file));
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

bool isImageName(const fs::path& file) {
  static const std::set<std::string> endings{".jpg", ".jpeg", ".png", ".tif", ".tiff", ".heic", ".heif", ".hif"};
  return endings.contains(lowerCase(file.extension().string())) || mosaic::isRawName(file);
}

std::vector<fs::path> findPhotos(const fs::path& folder) {
  if (std::error_code error; !fs::is_directory(folder, error)) return {};
  std::vector<fs::path> files = contentsOfFolder(folder).files;
  std::erase_if(files, [](const fs::path& file) { return holdsKeyframes(file.parent_path()) || !isPhoto(file); });
  std::set<fs::path> masks;
  if (std::ranges::any_of(files, [](const fs::path& file) { return file.stem().string().ends_with("_mask"); })) {
    for (const fs::path& file : files) masks.insert(mosaic::maskFileOf(file));
  }
  std::erase_if(files, [&](const fs::path& file) { return masks.contains(file); });
  return files;
}

void dropCopies(std::vector<fs::path>& files, const fs::path& folder, Findings& findings, Account& account) {
  std::vector<fs::path> shortest_first = files;
  std::ranges::stable_sort(shortest_first, {}, [](const fs::path& file) { return file.native().size(); });
  std::map<std::uintmax_t, int> sizes;
  for (const fs::path& file : files) ++sizes[fs::file_size(file)];
  // Uncompressed photos all have one size, but seldom one beginning.
  std::map<std::pair<std::uintmax_t, std::string>, std::vector<fs::path>> originals;
  std::vector<std::string> copies;
  for (const fs::path& file : shortest_first) {
    const std::uintmax_t size = fs::file_size(file);
    if (size == 0 || sizes.at(size) == 1) continue;
    std::vector<fs::path>& alike = originals[{size, mosaic::digestOf(openingOf(file, 1U << 18U))}];
    if (std::ranges::none_of(alike, [&](const fs::path& other) { return haveSameBytes(file, other); })) {
      alike.push_back(file);
      continue;
    }
    copies.push_back(file.lexically_relative(folder));
    std::erase(files, file);
    account.leaveOut(file, "it is a copy of another photo");
  }
  if (!copies.empty()) findings.warn("photo-copies", phrase("Left out as copies of other photos: {}.", listOf(copies)));
}

}  // namespace triptych::app
