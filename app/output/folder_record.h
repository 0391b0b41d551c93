#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace triptych::app {

namespace fs = std::filesystem;

/// The commands that write a folder of files. Each keeps a record of its own there.
enum class Writer { kRun, kSimulate, kStudy, kBatch };

/// One file that a job read, known by its content.
struct InputFile {
  std::string name;  ///< Within its flight, or else without its folder.
  std::string digest;
  bool is_of_flight = false;

  bool operator==(const InputFile&) const = default;
};

/// What a command last wrote in a folder, and from what. It holds no path outside the folder.
struct FolderRecord {
  std::string source;  ///< A digest of where its flights, its scenario or its list lay.
  std::vector<InputFile> inputs;
  std::map<fs::path, std::string> files;  ///< Their digests, by their paths in the folder.

  /// Whether it wrote this file, and nothing has changed it since.
  [[nodiscard]] bool owns(const fs::path& folder, const fs::path& name) const;
  /// Whether both read their one input from the same place, or found the same in it.
  [[nodiscard]] bool isOfSameJob(const FolderRecord& other) const {
    return source == other.source || inputs == other.inputs;
  }
};

fs::path recordNameOf(Writer writer);
/// Nothing if there is none, as in a folder of format 1, or if it is damaged.
std::optional<FolderRecord> loadRecord(const fs::path& folder, Writer writer);
std::string toText(const FolderRecord& record);

/// For `FolderRecord::source`. Other ways to the same places give the same.
std::string digestOfPlaces(const std::vector<fs::path>& places);
/// The names of those that are new, gone or changed.
std::vector<std::string> changesBetween(std::vector<InputFile> before, std::vector<InputFile> now);

}  // namespace triptych::app
