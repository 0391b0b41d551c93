#pragma once

#include <optional>

namespace triptych::mosaic {

/// The default length (px) of the longer side at which frames are processed and shown.
constexpr int kWorkingSide = 2000;

struct FeatureOptions {
  int working_side = kWorkingSide;  ///< Larger frames are reduced to this before features are sought.
  std::optional<int> most;          ///< Features in a frame. The default depends on its size.
  double contrast = 1;              ///< Multiplies the contrast threshold.

  bool operator==(const FeatureOptions&) const = default;
};

}  // namespace triptych::mosaic
