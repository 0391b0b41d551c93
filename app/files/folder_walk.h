#pragma once

#include <filesystem>
#include <vector>

namespace triptych::app {

/// What lies in a folder and its subfolders, in order of path. Links to folders are followed, each folder once.
struct FolderContents {
  std::vector<std::filesystem::path> files;
  std::vector<std::filesystem::path> hidden;      ///< Files and folders. Nothing within one is listed.
  std::vector<std::filesystem::path> unreadable;  ///< Folders, and links that lead nowhere.
};

FolderContents contentsOfFolder(const std::filesystem::path& folder);

}  // namespace triptych::app
