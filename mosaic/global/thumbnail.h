#pragma once

#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/image/image_file.h"
#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// Reduced copies of a frame, for seams and exposures.
struct Thumbnail {
  Image small;  ///< RGB, as floats, at about the seams' resolution.
  Image blur;   ///< RGB and then the strength of the fine detail, as floats.

  /// Samples either image bilinearly, at a pixel of the full-size frame.
  template <int Channels>
  static Eigen::Array<float, Channels, 1> at(const Image& image, const Vector2d& pixel) {
    const auto split = [&](double full, int size) {
      const double place = std::clamp(image.fromFull(full), 0.0, size - 1.0);
      return std::tuple(static_cast<int>(place), std::min(static_cast<int>(place) + 1, size - 1),
                        static_cast<float>(place - std::floor(place)));
    };
    const auto [left, right, across] = split(pixel.x(), image.pixels.cols);
    const auto [top, bottom, down] = split(pixel.y(), image.pixels.rows);
    const auto value = [&](int row, int column) {
      return Eigen::Array<float, Channels, 1>(image.pixels.ptr<float>(row, column));
    };
    return (1 - down) * ((1 - across) * value(top, left) + across * value(top, right)) +
           down * ((1 - across) * value(bottom, left) + across * value(bottom, right));
  }
};

/// Throws `InputError`.
Thumbnail thumbnailOf(const std::filesystem::path& file, int needed_side);
/// The same, cached as the checkpoint `name`, which is far quicker to read again.
Thumbnail thumbnailOf(const std::filesystem::path& file, int needed_side, const CheckpointStore& store,
                      const std::string& name);

}  // namespace triptych::mosaic
