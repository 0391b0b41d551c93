#include "mosaic/features/features.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/features/descriptor.h"
#include "mosaic/image/image_file.h"
#include "nav/geometry/spread.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

// Each tile has its own threshold, and only one tile's scale space is held at a time.
constexpr int kTileSide = 800;
constexpr int kTileMargin = 24;

/// The contrast threshold, in grey levels, from the fine detail of the tile's fainter parts. The floor is about JPEG's
/// quantisation noise on blank ground.
float leastContrast(const cv::Mat& tile) {
  constexpr double kShareOfDetail = 0.34;
  constexpr double kFloor = 0.34;
  constexpr double kCeiling = 3.4;
  constexpr int kBlocks = 8;
  cv::Mat1b detail;
  cv::Mat1b smooth;
  cv::blur(tile, smooth, {7, 7});
  cv::absdiff(tile, smooth, detail);
  const auto corner = [&](int column, int row) { return cv::Point(column * tile.cols, row * tile.rows) / kBlocks; };
  std::vector<double> cells;
  for (int row = 0; row < kBlocks; ++row) {
    for (int column = 0; column < kBlocks; ++column)
      cells.push_back(cv::mean(detail(cv::Rect(corner(column, row), corner(column + 1, row + 1))))[0]);
  }
  return static_cast<float>(std::clamp(kShareOfDetail * nav::quantile(cells, 0.25), kFloor, kCeiling));
}

std::vector<Extremum> strongestSpreadOver(std::vector<Extremum> found, const cv::Rect& core, std::size_t count) {
  std::erase_if(found, [&](const Extremum& extremum) {
    return !cv::Rect2f(core).contains({extremum.inImage().x(), extremum.inImage().y()});
  });
  std::ranges::stable_sort(found, std::greater(), &Extremum::contrast);
  // Two samples may lead to one peak.
  found.erase(std::unique(found.begin(), found.end(),
                          [](const Extremum& a, const Extremum& b) { return a.centre == b.centre; }),
              found.end());
  std::vector<Vector2d> pixels;
  pixels.reserve(found.size());
  for (const Extremum& extremum : found)
    pixels.emplace_back(extremum.inImage().cast<double>() - Vector2d(core.x, core.y));
  std::vector<Extremum> chosen;
  for (const std::size_t i : nav::spreadOver(pixels, Vector2d(core.width, core.height), count))
    chosen.push_back(found[i]);
  // Sorts by layer and row, for cache locality.
  std::ranges::stable_sort(chosen, {}, [](const Extremum& extremum) {
    return std::tuple(extremum.spacing, std::lround(3 * std::log2(extremum.sigma / 1.6)), extremum.centre.y());
  });
  return chosen;
}

void addFeaturesOfTile(const Image& image, const cv::Rect& core, std::size_t count, double contrast,
                       Features& features) {
  const cv::Rect padded = (core - cv::Point(kTileMargin, kTileMargin) + cv::Size(2 * kTileMargin, 2 * kTileMargin)) &
                          cv::Rect({}, image.pixels.size());
  const cv::Mat tile = image.pixels(padded);
  const ScaleSpace space(tile, static_cast<float>(contrast) * leastContrast(tile));
  // About one extremum in six gives a second feature, at another angle.
  for (const Extremum& extremum : strongestSpreadOver(space.extrema(), core - padded.tl(), count * 6 / 7)) {
    const Vector2d place = extremum.inImage().cast<double>() + Vector2d(padded.x, padded.y);
    const double size = 2 * extremum.sigma * extremum.spacing;
    const Keypoint keypoint{0, static_cast<float>(image.toFull(place.x())), static_cast<float>(image.toFull(place.y())),
                            static_cast<float>(image.reduction * std::hypot(0.35, 0.08 * size))};
    for (const float angle : anglesOf(extremum))
      features.push_back({keypoint, static_cast<float>(image.reduction * size), angle, descriptorOf(extremum, angle)});
  }
}

}  // namespace

Features findFeatures(const Image& image, const Progress& progress, const FeatureOptions& options) {
  constexpr int kSmallestSide = 16;
  const cv::Size size = image.pixels.size();
  if (std::min(size.width, size.height) < kSmallestSide) return {};
  const int wanted = options.most.value_or(std::clamp(size.area() / 300, 500, 6000));
  const int columns = (size.width + kTileSide - 1) / kTileSide;
  const int rows = (size.height + kTileSide - 1) / kTileSide;
  const auto corner = [&](int column, int row) {
    return cv::Point(column * size.width / columns, row * size.height / rows);
  };

  Features features;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      progress.throwIfCancelled();
      addFeaturesOfTile(image, {corner(column, row), corner(column + 1, row + 1)},
                        std::max(wanted / (rows * columns), 2), options.contrast, features);
    }
  }
  const auto place = [](const Feature& feature) { return std::pair(feature.keypoint.y, feature.keypoint.x); };
  std::ranges::stable_sort(features, {}, place);
  for (int i = 1; i < std::ssize(features); ++i)
    features[i].keypoint.id = place(features[i]) == place(features[i - 1]) ? features[i - 1].keypoint.id : i;
  return features;
}

}  // namespace triptych::mosaic
