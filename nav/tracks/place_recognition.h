#pragma once

#include <vector>

#include "nav/sensors/camera.h"

namespace triptych::nav {

/// A flight's frames, as the search for loops knows them.
class PlaceRecognition {
 public:
  virtual ~PlaceRecognition() = default;

  [[nodiscard]] virtual const Camera& cameraOf(int frame) const = 0;
  /// Adds a frame to the index that `lookAlikes` searches.
  virtual void remember(int frame) = 0;
  virtual void forget(int frame) = 0;
  /// A few remembered frames that seem to show this one's ground, the likeliest first.
  virtual std::vector<int> lookAlikes(int frame) = 0;
};

}  // namespace triptych::nav
