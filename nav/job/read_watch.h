#pragma once

#include <filesystem>
#include <functional>

namespace triptych {

/// While it exists, it is told of each file that this thread reads, so a job's inputs are recorded without any importer
/// listing them. Only the innermost watch is told.
class ReadWatch {
 public:
  using Listener = std::function<void(const std::filesystem::path& file)>;

  /// With no listener, it hides reads from the outer watches, as when a file is only probed.
  explicit ReadWatch(Listener listener = {});
  ReadWatch(const ReadWatch&) = delete;
  ReadWatch& operator=(const ReadWatch&) = delete;
  ~ReadWatch();

  [[nodiscard]] static bool isListening();
  /// Call it on opening a file, before using the content. The listener may throw `Cancelled`.
  static void note(const std::filesystem::path& file);

  /// For the listener to call, if the outer watch is to be told too.
  void passOn(const std::filesystem::path& file) const;

 private:
  Listener listener_;
  ReadWatch* outer_;
};

}  // namespace triptych
