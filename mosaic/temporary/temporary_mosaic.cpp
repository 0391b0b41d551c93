#include "mosaic/temporary/temporary_mosaic.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/core/eigen.hpp>
#include <opencv2/imgproc.hpp>

#include "mosaic/features/features.h"

namespace triptych::mosaic {
namespace {

Eigen::AlignedBox2d boxOf(const nav::Camera& camera, const Matrix3d& frame_from_reference) {
  Eigen::AlignedBox2d box;
  for (const Vector2d& corner : outlineOf(camera, frame_from_reference)) box.extend(corner);
  return box;
}

/// At the resolution at which the reference's features are sought, unless that would be huge.
nav::Camera cameraOver(const Eigen::AlignedBox2d& box, const nav::Camera& reference) {
  constexpr double kLongestSide = 2 * kWorkingSide;
  const double focal =
      std::min(reference.fx * std::min(1.0, 1.0 * kWorkingSide / std::max(reference.width, reference.height)),
               kLongestSide / box.sizes().maxCoeff());
  const Eigen::Array2i size = (focal * box.sizes()).array().ceil().cast<int>();
  return {size.x(), size.y(), focal, focal, -focal * box.min().x(), -focal * box.min().y()};
}

/// For each pixel of `area`, where it lies in a frame's image, and a weight that falls to zero at the frame's edge.
std::pair<cv::Mat2f, cv::Mat1f> lookInto(const nav::Camera& canvas, const cv::Rect& area, const nav::Camera& camera,
                                         const Matrix3d& frame_from_reference, const Image& image) {
  cv::Mat2f places(area.size());
  for (int row = 0; row < area.height; ++row) {
    for (int column = 0; column < area.width; ++column) {
      const Vector3d ray((area.x + column - canvas.cx) / canvas.fx, (area.y + row - canvas.cy) / canvas.fy, 1);
      const Vector2d pixel = camera.pixelOf((frame_from_reference * ray).hnormalized());
      places(row, column) = cv::Vec2d(image.fromFull(pixel.x()), image.fromFull(pixel.y()));
    }
  }
  cv::Mat1f weights(area.size());
  std::transform(places.begin(), places.end(), weights.begin(), [&](const cv::Vec2f& place) {
    const auto inside = [](float at, int size) {
      return std::max(0.0F, 1 - std::abs(2 * at / static_cast<float>(size - 1) - 1));
    };
    const float centrality = inside(place[0], image.pixels.cols) * inside(place[1], image.pixels.rows);
    return centrality * centrality;
  });
  return {places, weights};
}

}  // namespace

cv::Mat MosaicImage::rgba() const {
  cv::Mat result;
  cv::merge(std::vector<cv::Mat>{pixels, sources >= 0}, result);
  return result;
}

std::array<Vector2d, 4> outlineOf(const nav::Camera& camera, const Matrix3d& frame_from_reference) {
  const double least_depth = std::cos(radians(70));
  std::array corners = camera.corners();
  for (Vector2d& corner : corners) {
    const Vector3d ray = (frame_from_reference.inverse() * camera.normalise(corner).homogeneous()).normalized();
    corner = ray.head<2>() / std::max(ray.z(), least_depth);
  }
  return corners;
}

MosaicImage paintTemporary(const nav::Placements& frames, const std::function<FrameSource(int)>& source_of,
                           Colour colour, const std::optional<Eigen::AlignedBox2d>& region) {
  Eigen::AlignedBox2d box;
  for (const auto& [frame, placement] : frames) box.extend(boxOf(source_of(frame).camera, placement));
  if (region) box.clamp(*region);
  if (!(box.sizes().minCoeff() > 0) || !box.sizes().allFinite()) return {};
  const nav::Camera canvas = cameraOver(box, source_of(frames.begin()->first).camera);
  const cv::Rect whole(0, 0, canvas.width, canvas.height);
  const int channels = colour == Colour::kRgb ? 3 : 1;
  MosaicImage result{cv::Mat::zeros(whole.size(), CV_8UC(channels)), cv::Mat1i(whole.size(), -1), canvas};
  cv::Mat1f total(whole.size(), 0);
  cv::Mat1f largest(whole.size(), 0);
  for (const auto& [frame, placement] : frames) {
    const auto [file, camera] = source_of(frame);
    const Eigen::AlignedBox2d own = boxOf(camera, placement).translate(-box.min());
    const cv::Rect area = cv::Rect(cv::Rect2d(own.min().x() * canvas.fx, own.min().y() * canvas.fx,
                                              own.sizes().x() * canvas.fx + 1, own.sizes().y() * canvas.fx + 1)) &
                          whole;
    if (area.empty()) continue;
    const Image image = readImage(file, colour, kWorkingSide);
    const auto [places, weights] = lookInto(canvas, area, camera, placement, image);
    cv::Mat warped;
    cv::remap(image.pixels, warped, places, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
    // Fills empty pixels with the frame's replicated border, so that the mosaic's edge creates no features.
    warped.copyTo(result.pixels(area), total(area) == 0);
    constexpr float kUnit = 1e6;  // OpenCV adds 1e-5 to the sum of the weights.
    cv::blendLinear(result.pixels(area).clone(), warped, cv::Mat(kUnit * total(area) + 1e-2), cv::Mat(kUnit * weights),
                    result.pixels(area));
    result.sources(area).setTo(frame, weights > largest(area));
    cv::Mat(cv::max(largest(area), weights)).copyTo(largest(area));
    total(area) += weights;
  }
  return result;
}

}  // namespace triptych::mosaic
