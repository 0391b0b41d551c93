#pragma once

#include <functional>
#include <optional>

#include "mosaic/features/features.h"

namespace triptych::mosaic {

/// Place recognition: finds the frames that look like another, from any heading and height, with no trained vocabulary.
/// A search's cost is bounded, however large the index.
///
/// It uses locality-sensitive hashing. Each descriptor becomes 128 bits, the signs of fixed random projections, and
/// short runs of those bits select buckets of bounded size. A feature votes for the frame of its nearest neighbour
/// there, and only votes that agree on the rotation between the two frames count together.
class PlaceIndex {
 public:
  /// Whether a search may find a frame. Without one, it may find any. Several threads ask at once.
  using Allowed = std::function<bool(int frame)>;

  PlaceIndex();

  void add(int frame, const Features& features);
  void remove(int frame);
  /// Up to `most` frames, the likeliest first.
  [[nodiscard]] std::vector<int> search(const Features& features, std::size_t most,
                                        const Allowed& is_allowed = {}) const;

 private:
  struct Signature {
    std::array<std::uint64_t, 2> bits{};
    float angle = 0;
  };
  struct Posting {
    int frame = 0;
    int signature = 0;
    std::uint64_t other_half = 0;  ///< The 64 bits that do not select the bucket, for rejecting most without a look-up.
  };

  [[nodiscard]] std::vector<Signature> signaturesOf(const Features& features) const;
  [[nodiscard]] std::optional<Posting> nearestTo(const Signature& signature, const Allowed& is_allowed) const;

  Eigen::MatrixXf projections_;
  std::vector<std::vector<Signature>> frames_;  ///< By number. One that is not held has none.
  std::vector<std::vector<Posting>> buckets_;
};

}  // namespace triptych::mosaic
