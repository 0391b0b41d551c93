#include "mosaic/features/features.h"

#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

#include "mosaic/image/image_file.h"
#include "nav/geometry/spread.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

// SIFT's pyramid takes 240 bytes a pixel, so it is built for one tile at a time.
constexpr int kTileSide = 800;
constexpr int kTileMargin = 24;

/// Follows the fine detail of the tile's fainter parts. The floor is about what JPEG's rounding leaves on blank ground.
double contrastThreshold(const cv::Mat& tile) {
  constexpr double kThresholdPerGreyLevel = 0.004;
  constexpr double kFloor = 0.004;
  constexpr double kCeiling = 0.04;
  cv::Mat grey;
  cv::Mat smooth;
  cv::Mat cells;
  tile.convertTo(grey, CV_32F);
  cv::blur(grey, smooth, {7, 7});
  cv::resize(cv::abs(grey - smooth), cells, {8, 8}, 0, 0, cv::INTER_AREA);
  const double detail = nav::quantile({cells.begin<float>(), cells.end<float>()}, 0.25);
  return std::clamp(kThresholdPerGreyLevel * detail, kFloor, kCeiling);
}

std::vector<cv::KeyPoint> strongestSpreadOver(std::vector<cv::KeyPoint> found, const cv::Rect& core,
                                              std::size_t count) {
  std::erase_if(found, [&](const cv::KeyPoint& point) { return !cv::Rect2f(core).contains(point.pt); });
  std::ranges::stable_sort(found, std::greater(), &cv::KeyPoint::response);
  std::vector<Vector2d> pixels;
  pixels.reserve(found.size());
  for (const cv::KeyPoint& point : found)
    pixels.emplace_back(Vector2d(point.pt.x, point.pt.y) - Vector2d(core.x, core.y));
  std::vector<cv::KeyPoint> chosen;
  for (const std::size_t i : nav::spreadOver(pixels, Vector2d(core.width, core.height), count))
    chosen.push_back(found[i]);
  return chosen;
}

void addFeaturesOfTile(const Image& image, const cv::Rect& core, std::size_t count, Features& features) {
  const cv::Rect padded = (core - cv::Point(kTileMargin, kTileMargin) + cv::Size(2 * kTileMargin, 2 * kTileMargin)) &
                          cv::Rect({}, image.pixels.size());
  const cv::Mat tile = image.pixels(padded).clone();
  const auto sift = cv::SIFT::create(0, 3, contrastThreshold(tile), 10, 1.6, CV_8U);
  std::vector<cv::KeyPoint> points;
  sift->detect(tile, points);
  points = strongestSpreadOver(std::move(points), core - padded.tl(), count);
  if (points.empty()) return;
  cv::Mat descriptors;
  sift->compute(tile, points, descriptors);

  constexpr double kDoublingShift = 0.25;  // OpenCV doubles the image, and halves coordinates about the wrong origin.
  for (int i = 0; i < std::ssize(points); ++i) {
    const cv::KeyPoint& point = points[i];
    Feature& feature = features.emplace_back();
    feature.spot.x = static_cast<float>(image.toFull(point.pt.x - kDoublingShift + padded.x));
    feature.spot.y = static_cast<float>(image.toFull(point.pt.y - kDoublingShift + padded.y));
    feature.spot.sigma_px = static_cast<float>(image.reduction * std::hypot(0.35, 0.08 * point.size));
    feature.size = static_cast<float>(image.reduction * point.size);
    feature.angle = static_cast<float>(radians(point.angle));
    std::copy_n(descriptors.ptr(i), kDescriptorSize, feature.descriptor.begin());
  }
}

}  // namespace

Features findFeatures(const Image& image, const Progress& progress) {
  constexpr int kSmallestSide = 16;
  const cv::Size size = image.pixels.size();
  if (std::min(size.width, size.height) < kSmallestSide) return {};
  const int wanted = std::clamp(size.area() / 300, 500, 6000);
  const int columns = (size.width + kTileSide - 1) / kTileSide;
  const int rows = (size.height + kTileSide - 1) / kTileSide;
  const auto corner = [&](int column, int row) {
    return cv::Point(column * size.width / columns, row * size.height / rows);
  };

  Features features;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      progress.throwIfCancelled();
      addFeaturesOfTile(image, {corner(column, row), corner(column + 1, row + 1)}, wanted / (rows * columns), features);
    }
  }
  const auto place = [](const Feature& feature) { return std::pair(feature.spot.y, feature.spot.x); };
  std::ranges::stable_sort(features, {}, place);
  for (int i = 1; i < std::ssize(features); ++i)
    features[i].spot.id = place(features[i]) == place(features[i - 1]) ? features[i - 1].spot.id : i;
  return features;
}

}  // namespace triptych::mosaic
