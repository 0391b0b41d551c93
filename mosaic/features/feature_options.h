#pragma once

#include <optional>

namespace triptych::mosaic {

/// The usual size that frames are worked on and shown at.
constexpr int kWorkingSide = 2000;

struct FeatureOptions {
  int working_side = kWorkingSide;  ///< Larger frames are reduced to this before features are sought.
  std::optional<int> most;          ///< In a frame. By default it follows the frame's size.
  double contrast = 1;              ///< Scales the least that a feature must have.

  bool operator==(const FeatureOptions&) const = default;
};

}  // namespace triptych::mosaic
