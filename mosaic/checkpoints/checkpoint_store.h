#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace triptych::mosaic {

/// A hash of any bytes, the same in every process. Projects store these hashes, so the function must never change.
std::string digestOf(std::string_view bytes);

/// The checkpoints of a long job, each a file in one folder. They are written atomically, so a killed job can resume
/// from them and several processes can share a job. Safe to use from any thread or process.
class CheckpointStore {
 public:
  /// The folder is created when the first checkpoint is saved.
  explicit CheckpointStore(std::filesystem::path folder) : folder_(std::move(folder)) {}

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] CheckpointStore within(const std::string& name) const { return CheckpointStore(folder_ / name); }
  /// Nothing if it is absent or damaged.
  [[nodiscard]] std::optional<std::string> load(const std::string& name) const;
  /// Throws `Error`.
  void save(const std::string& name, std::string_view bytes) const;
  /// The names of its checkpoints and of the stores within it.
  [[nodiscard]] std::vector<std::string> names() const;
  void clear() const;

 private:
  std::filesystem::path folder_;
};

/// One of several equal parts of a job.
struct Share {
  int index = 0;
  int count = 1;

  /// The half-open range of this share's items, out of `items` in all.
  [[nodiscard]] std::pair<std::size_t, std::size_t> of(std::size_t items) const {
    return {items * index / count, items * (index + 1) / count};
  }
};

}  // namespace triptych::mosaic
