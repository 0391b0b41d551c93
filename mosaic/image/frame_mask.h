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

  /// From frames of one size, spread over a flight, with samples of one size too. Null if nothing needs hiding.
  static std::shared_ptr<const FrameMask> find(std::span<const Image> samples);

  /// From a picture that is black where a frame of `full_size` is not to be used, over any mask that the frame has
  /// already.
  static std::shared_ptr<const FrameMask> of(const cv::Mat1b& usable, const cv::Size& full_size,
                                             const FrameMask* under);

  /// How far a full-size pixel is from anything hidden, in such pixels. Zero if it is hidden itself.
  [[nodiscard]] double clearance(const Vector2d& pixel) const;
  [[nodiscard]] double hiddenShare() const { return hidden_share_; }
  /// A hash of its shape.
  [[nodiscard]] const std::string& digest() const { return digest_; }

 private:
  static std::shared_ptr<const FrameMask> hiding(const cv::Mat1b& hidden, const cv::Size& full_size, double reduction);

  Image clearance_;  ///< In its own pixels, up to 255.
  double hidden_share_ = 0;
  std::string digest_;
};

/// The mask that lies beside a photo as NAME_mask.png, as OpenDroneMap's do. Empty if there is none.
std::filesystem::path maskFileOf(const std::filesystem::path& photo);

}  // namespace triptych::mosaic
