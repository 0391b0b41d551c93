#pragma once

#include <opencv2/core/mat.hpp>

namespace triptych::mosaic {

/// The orientations of an image's edges, for matching across dates and sensors. Those change an edge's strength and
/// even its sign, but seldom its direction.
struct EdgeMap {
  cv::Mat2f edges;  ///< The cosine and sine of twice the gradient's angle, faded where it is faint. Zero where unknown.
  cv::Mat1b known;
};

/// `opaque` is 255 where the picture has a value.
EdgeMap edgesOf(const cv::Mat& grey, const cv::Mat& opaque);
EdgeMap edgesOf(const cv::Mat4b& rgba);

/// Ready for correlation: softened, and less the mean of each neighbourhood. A town's streets or a field's furrows all
/// run one way, which says nothing of the place.
EdgeMap bandPassed(const EdgeMap& map);

}  // namespace triptych::mosaic
