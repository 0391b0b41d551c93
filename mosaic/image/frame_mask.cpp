#include "mosaic/image/frame_mask.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

cv::Mat box(int width, int height) {
  return cv::getStructuringElement(cv::MORPH_RECT, {width, height});
}

double medianOf(const cv::Mat1f& values) {
  return nav::median({values.begin(), values.end()});
}

/// Rows and columns at the edges that are all but black in every sample, while the picture is not.
cv::Mat1b blackBorders(std::span<const Image> samples) {
  constexpr double kBlack = 24;
  cv::Mat brightest = samples[0].pixels.clone();
  for (const Image& sample : samples) brightest = cv::max(brightest, sample.pixels);
  const cv::Mat is_lit = brightest > std::min(kBlack, cv::mean(brightest)[0] / 3);
  // Text may stand in a border.
  const auto isDark = [](const cv::Mat& line) { return 4 * cv::countNonZero(line) < line.size().area(); };
  cv::Rect lit({}, is_lit.size());
  while (lit.width > 1 && isDark(is_lit.col(lit.x))) lit = {lit.x + 1, 0, lit.width - 1, lit.height};
  while (lit.width > 1 && isDark(is_lit.col(lit.br().x - 1))) --lit.width;
  while (lit.height > 1 && isDark(is_lit(lit).row(0))) lit = {lit.x, lit.y + 1, lit.width, lit.height - 1};
  while (lit.height > 1 && isDark(is_lit(lit).row(lit.height - 1))) --lit.height;
  cv::Mat1b borders(is_lit.size(), 5 * lit.area() > is_lit.size().area() ? 255 : 0);
  borders(lit) = 0;
  return borders;
}

/// Whether the scene changes enough between samples to tell static overlays from it.
bool sceneMoves(std::span<const Image> samples, const cv::Mat1b& borders) {
  constexpr double kMostLikeness = 0.5;
  std::vector<cv::Mat> shapes;
  for (const Image& sample : samples) {
    cv::Mat1f small;
    cv::Mat1f smooth;
    cv::Mat lit = sample.pixels.clone();
    cv::resize(cv::Mat1f(lit.setTo(cv::mean(lit, ~borders), borders)), small, {48, 36}, 0, 0, cv::INTER_AREA);
    cv::blur(small, smooth, {9, 9});
    shapes.push_back(small > smooth);
  }
  std::vector<double> likenesses;
  for (std::size_t i = 0; i < shapes.size(); ++i)
    likenesses.push_back(2 * cv::mean(shapes[i] == shapes[(i + shapes.size() / 3) % shapes.size()])[0] / 255 - 1);
  return nav::median(likenesses) < kMostLikeness;
}

/// Edges that keep their place and direction, and patches that keep their brightness.
cv::Mat1b stillParts(std::span<const Image> samples, const cv::Mat1b& borders) {
  constexpr double kLeastSlope = 20;  // Of Sobel's, which is eight times the grey levels in a pixel.
  constexpr double kLeastAgreement = 0.85;
  constexpr double kSteadyShare = 0.15;
  const cv::Size size = borders.size();
  std::array<cv::Mat1f, 4> sums;  // Of each direction's x and y, of the brightness, and of its square.
  for (cv::Mat1f& sum : sums) sum = cv::Mat1f::zeros(size);
  for (const Image& sample : samples) {
    std::array<cv::Mat1f, 3> parts;
    cv::Sobel(sample.pixels, parts[0], CV_32F, 1, 0);
    cv::Sobel(sample.pixels, parts[1], CV_32F, 0, 1);
    cv::magnitude(parts[0], parts[1], parts[2]);
    for (int i = 0; i < 2; ++i) cv::accumulate(parts[i] / cv::max(parts[2], kLeastSlope), sums[i]);
    cv::accumulate(sample.pixels, sums[2]);
    cv::accumulateSquare(sample.pixels, sums[3]);
  }
  for (cv::Mat1f& sum : sums) sum /= static_cast<double>(samples.size());
  cv::Mat1f agreement;
  cv::magnitude(sums[0], sums[1], agreement);
  const cv::Mat1f variance = sums[3] - sums[2].mul(sums[2]);
  cv::Mat1b steady = variance < square(kSteadyShare) * medianOf(variance);
  cv::morphologyEx(steady, steady, cv::MORPH_OPEN, box(5, 5));
  cv::Mat1b beside_borders;
  cv::dilate(borders, beside_borders, box(7, 7));
  // Chance gives a few edges that agree, but no cluster of them.
  const cv::Mat1b edges = (agreement > kLeastAgreement) & ~beside_borders;
  cv::Mat1b density;
  cv::blur(edges, density, {9, 9});
  // Digits that change lie between characters that do not.
  cv::Mat1b still = (edges & (density > 0.2 * 255)) | (steady & ~beside_borders);
  cv::morphologyEx(still, still, cv::MORPH_CLOSE, box(size.width / 16 | 1, 7));
  cv::dilate(still, still, box(7, 7));
  return still;
}

}  // namespace

std::shared_ptr<const FrameMask> FrameMask::find(std::span<const Image> samples) {
  constexpr std::size_t kFewestForStill = 8;
  constexpr double kMostStill = 0.35;
  if (samples.size() < 2) return nullptr;
  cv::Mat1b hidden = blackBorders(samples);
  if (samples.size() >= kFewestForStill && sceneMoves(samples, hidden)) {
    if (const cv::Mat1b still = stillParts(samples, hidden); cv::mean(still)[0] < kMostStill * 255) hidden |= still;
  }
  if (cv::countNonZero(hidden) == 0) return nullptr;
  cv::dilate(hidden, hidden, box(7, 7));  // Compression causes ringing beside an edge.
  return hiding(hidden, samples[0].full_size, samples[0].reduction);
}

std::shared_ptr<const FrameMask> FrameMask::of(const cv::Mat1b& usable, const cv::Size& full_size,
                                               const FrameMask* under) {
  const double reduction = under != nullptr ? under->clearance_.reduction
                                            : std::max(1.0, 1.0 * std::max(full_size.width, full_size.height) / kSide);
  const cv::Size size = under != nullptr
                            ? under->clearance_.pixels.size()
                            : cv::Size(cvCeil(full_size.width / reduction), cvCeil(full_size.height / reduction));
  cv::Mat1b hidden;
  cv::resize(usable < 128, hidden, size, 0, 0, cv::INTER_AREA);
  if (under != nullptr) hidden |= under->clearance_.pixels == 0;
  return cv::countNonZero(hidden) > 0 ? hiding(hidden > 0, full_size, reduction) : nullptr;
}

std::shared_ptr<const FrameMask> FrameMask::hiding(const cv::Mat1b& hidden, const cv::Size& full_size,
                                                   double reduction) {
  const auto mask = std::make_shared<FrameMask>();
  mask->hidden_share_ = cv::mean(hidden)[0] / 255;
  mask->digest_ = digestOf({hidden.ptr<char>(), hidden.total()});
  mask->clearance_ = {{}, full_size, reduction};
  cv::Mat1f distances;
  cv::distanceTransform(~hidden, distances, cv::DIST_L2, 3);
  cv::Mat(cv::min(distances, 255)).convertTo(mask->clearance_.pixels, CV_8U);
  return mask;
}

double FrameMask::clearance(const Vector2d& pixel) const {
  const auto index = [&](double coordinate, int count) {
    return cvRound(std::clamp(clearance_.fromFull(coordinate), 0.0, count - 1.0));
  };
  const cv::Mat& distances = clearance_.pixels;
  return clearance_.reduction *
         distances.at<std::uint8_t>(index(pixel.y(), distances.rows), index(pixel.x(), distances.cols));
}

std::filesystem::path maskFileOf(const std::filesystem::path& photo) {
  for (const char* ending : {".png", ".PNG", ".jpg", ".JPG", ".tif", ".TIF"}) {
    std::filesystem::path mask = photo.parent_path() / (photo.stem().string() + "_mask" + ending);
    if (std::error_code error; !photo.empty() && std::filesystem::is_regular_file(mask, error)) return mask;
  }
  return {};
}

}  // namespace triptych::mosaic
