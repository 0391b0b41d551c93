#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace triptych::mosaic {

/// A short name for any bytes, the same in every process. Projects store such names, so they must never change.
std::string digestOf(std::string_view bytes);

/// Finished pieces of a long job, each a file in one folder. A piece is whole or absent however its maker ends, so a
/// killed job can go on from them, and several processes can share a job out. Safe to use from any thread or process.
class CheckpointStore {
 public:
  /// The folder is made with the first piece.
  explicit CheckpointStore(std::filesystem::path folder) : folder_(std::move(folder)) {}

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] CheckpointStore within(const std::string& name) const { return CheckpointStore(folder_ / name); }
  /// Nothing if it is absent or damaged.
  [[nodiscard]] std::optional<std::string> load(const std::string& name) const;
  /// Throws `Error`.
  void save(const std::string& name, std::string_view bytes) const;
  /// Of its pieces, and of the stores within it.
  [[nodiscard]] std::vector<std::string> names() const;
  void clear() const;

 private:
  std::filesystem::path folder_;
};

/// One of several equal parts of a job.
struct Share {
  int index = 0;
  int count = 1;

  /// Its first item of so many, and the one after its last.
  [[nodiscard]] std::pair<std::size_t, std::size_t> of(std::size_t items) const {
    return {items * index / count, items * (index + 1) / count};
  }
};

}  // namespace triptych::mosaic
