#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mosaic/features/feature_options.h"
#include "nav/geometry/algebra.h"
#include "nav/job/progress.h"

namespace triptych::mosaic {

struct Image;

/// A feature's position, in pixels of the full-size image.
struct Keypoint {
  std::int32_t id = 0;  ///< Within its frame. Features at one place, with different angles, share it.
  float x = 0;
  float y = 0;
  float sigma_px = 1;

  [[nodiscard]] Vector2d pixel() const { return {x, y}; }
};

constexpr int kDescriptorSize = 128;
/// A descriptor's norm, up to rounding. No value exceeds 127, so dot products fit in sixteen bits.
constexpr float kDescriptorLength = 248;
using Descriptor = std::array<std::uint8_t, kDescriptorSize>;

/// The frame repository stores these byte for byte.
struct Feature {
  Keypoint keypoint;
  float size = 0;   ///< px
  float angle = 0;  ///< rad, from x towards y.
  Descriptor descriptor{};
};

/// In order of y.
using Features = std::vector<Feature>;

/// SIFT features spread over a grey image, with a threshold that follows the local contrast so that faint ground gets
/// its share. Throws `Cancelled`.
Features findFeatures(const Image& image, const Progress& progress = {}, const FeatureOptions& options = {});

}  // namespace triptych::mosaic
