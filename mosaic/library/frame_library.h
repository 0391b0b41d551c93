#pragma once

#include <filesystem>
#include <map>

#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/library/flight_masks.h"
#include "mosaic/library/frame_store.h"
#include "mosaic/library/library_options.h"
#include "mosaic/matching/point_edits.h"
#include "nav/job/lru_cache.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

/// The result of inspecting a frame's file.
struct FrameFacts {
  std::string fault;  ///< Why it cannot be read, or empty.
  int width = 0;
  int height = 0;
  std::string content_key;  ///< The same for copies of one file.
  Samples samples = Samples::kPicture;
};

/// A frame's features, for a library that does not hold the frame.
struct KeyedFeatures {
  std::string content_key;
  std::shared_ptr<const Features> features;
};

struct MatchedPair {
  int first = 0;
  int second = 0;
  std::string key;  ///< In the store.
  Matches matches;
};

/// A flight's frames, with their features and matches made once and then taken from a store.
class FrameLibrary {
 public:
  enum class Depth { kCheckOnly, kFindFeatures };

  /// A file is read when it is first asked about. The store must outlive the library, and never holds the edits.
  FrameLibrary(std::vector<std::filesystem::path> files, Depth depth, FrameStore& store, PointEdits edits = {},
               const LibraryOptions& options = {});

  /// Reads every file of a share now, in parallel.
  void inspectAll(Progress& progress, const Share& share = {}) const;
  /// An alternative to `inspectAll`, for `work` that goes through the frames in order on one thread. The files are only
  /// checked first, and the other threads find the features while it runs.
  void inspectAlongside(Progress& progress, const std::function<void()>& work) const;
  [[nodiscard]] const FrameFacts& facts(int frame, const Progress& progress = {}) const;
  /// What never moves in the frames of its size, and then that with what its own mask file hides. Null if nothing is
  /// hidden.
  [[nodiscard]] std::shared_ptr<const FrameMask> foundMask(int frame) const;
  [[nodiscard]] std::shared_ptr<const FrameMask> mask(int frame) const;

  /// Here and below, frames must be readable. Safe to call from several threads.
  [[nodiscard]] std::shared_ptr<const Features> features(int frame) const;
  [[nodiscard]] MatchedPair match(int first, int second, const PairGeometry& geometry) const;
  [[nodiscard]] KeyedFeatures keyedFeatures(int frame) const { return {keyOf(frame), features(frame)}; }
  /// With no frame numbers, and so without the edits.
  [[nodiscard]] MatchedPair match(const KeyedFeatures& first, const KeyedFeatures& second,
                                  const PairGeometry& geometry) const;

 private:
  struct Entry {
    std::mutex mutex;
    std::optional<FrameFacts> facts;
    std::mutex features_mutex;
    std::atomic<bool> has_features = false;  ///< In the store.
    std::filesystem::path mask_file;
    std::once_flag mask_made;
    std::shared_ptr<const FrameMask> mask;
    Image sample;  ///< Set only for the few frames that the masks are found from.
  };

  void inspectShare(Depth depth, Progress& progress, const Share& share) const;
  const FrameFacts& inspectOnce(int frame, Depth depth, const Progress& progress) const;
  [[nodiscard]] FrameFacts inspect(int frame, Depth depth, const Progress& progress) const;
  /// Finds the features of a frame that was only checked. Throws `InputError` if its file has changed since.
  void findLate(int frame) const;
  /// Does that for the first frame that no thread has begun. Returns false if there is none.
  bool findNext() const;
  [[nodiscard]] bool isSample(int frame) const;
  /// The cache key of the frame's masked features.
  [[nodiscard]] std::string keyOf(int frame) const;

  std::vector<std::filesystem::path> files_;
  Depth depth_;
  FrameStore& store_;
  PointEdits edits_;
  LibraryOptions options_;
  mutable std::vector<Entry> entries_;
  mutable std::atomic<std::size_t> next_to_find_ = files_.size();
  mutable std::once_flag masks_found_;
  mutable std::map<std::pair<int, int>, FlightMasks> masks_;  ///< By size.
  mutable LruCache<int, Features> features_{64};
};

}  // namespace triptych::mosaic
