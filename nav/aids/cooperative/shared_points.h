#pragma once

#include <array>
#include <memory>

#include "nav/tracks/landmark.h"

namespace triptych::nav {

/// A frame's features as sent between vehicles. They are opaque to all but the kind of `SharedPoints` that made them.
struct FrameFeatures {
  virtual ~FrameFeatures() = default;
  [[nodiscard]] virtual std::size_t count() const = 0;

  Camera camera;
};

/// Where a vehicle gets the features that it sends, and matches those that it receives.
class SharedPoints {
 public:
  virtual ~SharedPoints() = default;

  virtual std::shared_ptr<const FrameFeatures> featuresOf(int frame) = 0;
  /// The points that two or all of the frames share. The tracks number the frames 0, 1 and 2.
  virtual std::vector<Track> match(const std::array<const FrameFeatures*, 3>& frames) = 0;

  /// Adds a frame to the place-recognition index that `shelvedLike` searches.
  virtual void shelve(int frame) = 0;
  virtual void unshelve(int frame) = 0;
  /// A few shelved frames that seem to show the same ground, the likeliest first.
  virtual std::vector<int> shelvedLike(const FrameFeatures& features) = 0;
};

}  // namespace triptych::nav
