#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace triptych::app {

namespace fs = std::filesystem;

/// The commands that write a folder of files. Each keeps a record of its own there.
enum class Writer { kRun, kSimulate, kStudy, kBatch, kCompare };

/// One input file of a job, identified by its content.
struct InputFile {
  std::string name;  ///< Its path within its flight, or else its file name.
  std::string digest;
  bool is_of_flight = false;

  bool operator==(const InputFile&) const = default;
};

/// What a command last wrote in a folder, and from what. It holds no path outside the folder.
struct FolderRecord {
  std::string source;  ///< A digest of the paths of its flights, scenario or list.
  std::vector<InputFile> inputs;
  std::map<fs::path, std::string> files;  ///< Each output's digest, by its path in the folder.

  /// Whether it wrote this file, and nothing has changed it since.
  [[nodiscard]] bool owns(const fs::path& folder, const fs::path& name) const;
  /// Whether both records have the same source path, or inputs with the same content.
  [[nodiscard]] bool isOfSameJob(const FolderRecord& other) const {
    return source == other.source || inputs == other.inputs;
  }
};

fs::path recordNameOf(Writer writer);
/// Nothing if there is none, as in a folder of format 1, or if it is damaged.
std::optional<FolderRecord> loadRecord(const fs::path& folder, Writer writer);
std::string toText(const FolderRecord& record);

/// For `FolderRecord::source`. Paths are made canonical first, so links and relative paths give the same digest.
std::string digestOfPlaces(const std::vector<fs::path>& places);
/// The names of the inputs that were added, removed or changed.
std::vector<std::string> changesBetween(std::vector<InputFile> before, std::vector<InputFile> now);

}  // namespace triptych::app
