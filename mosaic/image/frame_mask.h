#pragma once

#include <memory>
#include <span>

#include "mosaic/image/image_file.h"
#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// The part of a camera's frames that never shows ground: black borders, burnt-in text, a logo or a landing leg.
class FrameMask {
 public:
  /// Samples are to be grey, and of about this size.
  static constexpr int kSide = 640;

  /// From frames of one size, spread over a flight. Null if nothing needs hiding.
  static std::shared_ptr<const FrameMask> find(std::span<const Image> samples);

  /// How far a full-size pixel is from anything hidden, in such pixels. Zero if it is hidden itself.
  [[nodiscard]] double clearance(const Vector2d& pixel) const;
  [[nodiscard]] double hiddenShare() const { return hidden_share_; }
  /// A hash of its shape.
  [[nodiscard]] std::string digest() const;

 private:
  Image clearance_;
  double hidden_share_ = 0;
};

}  // namespace triptych::mosaic
