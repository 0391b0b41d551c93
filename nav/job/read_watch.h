#pragma once

#include <filesystem>
#include <functional>

namespace triptych {

/// While it lives, it hears of each file that this thread reads. So a job's inputs are those that it did read, and no
/// importer has a list to keep. The innermost watch alone hears.
class ReadWatch {
 public:
  using Listener = std::function<void(const std::filesystem::path& file)>;

  /// With no listener, it hides a mere look at a file from the watches around it.
  explicit ReadWatch(Listener listener = {});
  ReadWatch(const ReadWatch&) = delete;
  ReadWatch& operator=(const ReadWatch&) = delete;
  ~ReadWatch();

  [[nodiscard]] static bool isListening();
  /// For whatever opens a file, before it uses the content. The listener may throw `Cancelled`.
  static void note(const std::filesystem::path& file);

 private:
  Listener listener_;
  ReadWatch* outer_;
};

}  // namespace triptych
