#include "mosaic/features/scale_space.h"

#include <optional>

#include "mosaic/image/lanes.h"

namespace triptych::mosaic {
namespace {

constexpr int kScales = 3;  // In an octave. Each needs the differences above and below its own.
constexpr int kDifferences = kScales + 2;
constexpr int kBorder = 5;
constexpr double kFirstSigma = 1.6;

double sigmaOf(double scale) {
  return kFirstSigma * std::exp2(scale / kScales);
}

TRIPTYCH_KERNEL void doubleRow(const uchar* __restrict near, const uchar* __restrict far, int width,
                               float* __restrict mixed, float* __restrict row) {
#pragma omp simd
  for (int x = 0; x < width; ++x) mixed[x + 1] = static_cast<float>(3 * near[x] + far[x]) / 16;
  mixed[0] = mixed[1];
  mixed[width + 1] = mixed[width];
#pragma omp simd
  for (std::ptrdiff_t x = 0; x < width; ++x) {
    row[2 * x] = 3 * mixed[x + 1] + mixed[x];
    row[2 * x + 1] = 3 * mixed[x + 1] + mixed[x + 2];
  }
}

BlurLayer doubled(const cv::Mat1b& image) {
  return {image.size() * 2, false, [image, mixed = std::vector<float>(image.cols + 2)](int y, float* row) mutable {
            const int far = std::clamp(y / 2 + (y % 2 == 0 ? -1 : 1), 0, image.rows - 1);
            vectorised([&] { doubleRow(image[y / 2], image[far], image.cols, mixed.data(), row); });
          }};
}

BlurLayer halved(BlurLayer& source) {
  return {source.size() / 2, false, [&source](int y, float* row) {
            const float* from = source.row(2 * y);
            for (std::ptrdiff_t x = 0; x < source.size().width / 2; ++x) row[x] = from[2 * x];
          }};
}

/// Finds an octave's extrema in one pass down its rows.
class OctaveSearch {
 public:
  using Layers = std::array<BlurLayer*, kDifferences + 1>;

  OctaveSearch(const Layers& layers, float spacing, float least_contrast)
      : layers_(layers),
        size_(layers[0]->size()),
        stride_(layers[0]->stride()),
        spacing_(spacing),
        least_contrast_(least_contrast),
        rows_(std::size_t{1} * stride_ * (3 * kDifferences + 2 * kScales) + 2 * kLanes) {}

  void addExtremaTo(std::vector<Extremum>& extrema) {
    std::vector<int> columns;
    for (int y = kBorder - 2; y < size_.height - kBorder; ++y) {
      vectorised([&] { takeRow(y + 1); });
      for (int scale = 1; scale <= kScales && y >= kBorder; ++scale) {
        vectorised([&] { findExtremes(scale, y, columns); });
        for (const int x : columns) {
          if (const std::optional<Extremum> extremum = refine({x, y, scale})) extrema.push_back(*extremum);
        }
      }
    }
    layers_[kScales]->row(size_.height - 1);
  }

 private:
  float* line(int number) { return rows_.data() + std::ptrdiff_t{stride_} * number; }
  float* differences(int scale, int y) { return line(3 * scale + y % 3); }
  /// Among the last three rows, at a scale and those next to it.
  float* highest(int scale) { return line(3 * kDifferences + 2 * scale - 2); }
  float* lowest(int scale) { return line(3 * kDifferences + 2 * scale - 1); }

  TRIPTYCH_KERNEL void takeRow(int y) {
    std::array<const float*, kDifferences + 1> blurred{};
    for (int scale = kDifferences; scale >= 0; --scale) blurred[scale] = layers_[scale]->row(y);
    const std::ptrdiff_t stride = stride_;
    float* const newest = differences(0, y);
    const float* const middle = differences(0, y + 2);
    const float* const oldest = differences(0, y + 1);
    float* const bounds = highest(1);
    for (int x = 0; x < stride; x += kLanes) {
      Floats high[kDifferences];
      Floats low[kDifferences];
#pragma GCC unroll 5
      for (int scale = 0; scale < kDifferences; ++scale) {
        const std::ptrdiff_t at = 3 * scale * stride + x;
        const Floats now = lanesAt(blurred[scale + 1] + x) - lanesAt(blurred[scale] + x);
        setLanes(newest + at, now);
        high[scale] = greaterOf(now, greaterOf(lanesAt(middle + at), lanesAt(oldest + at)));
        low[scale] = lesserOf(now, lesserOf(lanesAt(middle + at), lanesAt(oldest + at)));
      }
#pragma GCC unroll 3
      for (int i = 0; i < kScales; ++i) {
        setLanes(bounds + 2 * i * stride + x, greaterOf(high[i], greaterOf(high[i + 1], high[i + 2])));
        setLanes(bounds + (2 * i + 1) * stride + x, lesserOf(low[i], lesserOf(low[i + 1], low[i + 2])));
      }
    }
  }

  TRIPTYCH_KERNEL void findExtremes(int scale, int y, std::vector<int>& columns) {
    columns.clear();
    const float* values = differences(scale, y);
    const float* high = highest(scale);
    const float* low = lowest(scale);
    const Floats least = Floats{} + least_contrast_ / 2;  // The peak may lie between samples.
    const int end = size_.width - kBorder;
    for (int x = kBorder; x < end; x += kLanes) {
      const Floats top = greaterOf(greaterOf(lanesAt(high + x - 1), lanesAt(high + x + 1)), lanesAt(high + x));
      const Floats bottom = lesserOf(lesserOf(lanesAt(low + x - 1), lanesAt(low + x + 1)), lanesAt(low + x));
      const Ints found =
          (lanesAt(values + x) >= greaterOf(top, least)) | (lanesAt(values + x) <= lesserOf(bottom, -least));
      if (!anyOf(found)) continue;
      for (int lane = 0; lane < std::min(kLanes, end - x); ++lane) {
        if (found[lane] != 0) columns.push_back(x + lane);
      }
    }
  }

  /// A quadratic through the differences around a sample, by x, y and scale.
  struct Quadratic {
    float value = 0;
    Eigen::Vector3f slope;
    Eigen::Matrix3f curvature;
  };

  [[nodiscard]] Quadratic quadraticAt(const Eigen::Vector3i& sample) const {
    std::array<std::array<const float*, 3>, 4> rows{};
    for (int scale = 3; scale >= 0; --scale) {
      for (int y = 2; y >= 0; --y)
        rows[scale][y] = layers_[sample.z() + scale - 1]->row(sample.y() + y - 1) + sample.x();
    }
    const auto at = [&](int x, int y, int scale) { return rows[scale + 2][y + 1][x] - rows[scale + 1][y + 1][x]; };
    const float xy = (at(1, 1, 0) - at(-1, 1, 0) - at(1, -1, 0) + at(-1, -1, 0)) / 4;
    const float xs = (at(1, 0, 1) - at(-1, 0, 1) - at(1, 0, -1) + at(-1, 0, -1)) / 4;
    const float ys = (at(0, 1, 1) - at(0, -1, 1) - at(0, 1, -1) + at(0, -1, -1)) / 4;
    const Eigen::Vector3f after(at(1, 0, 0), at(0, 1, 0), at(0, 0, 1));
    const Eigen::Vector3f before(at(-1, 0, 0), at(0, -1, 0), at(0, 0, -1));
    Quadratic fit{at(0, 0, 0), (after - before) / 2, Eigen::Matrix3f{{0, xy, xs}, {xy, 0, ys}, {xs, ys, 0}}};
    fit.curvature.diagonal() = (after + before).array() - 2 * fit.value;
    return fit;
  }

  [[nodiscard]] std::optional<Extremum> refine(Eigen::Vector3i sample) const {
    constexpr int kMostSteps = 4;
    constexpr float kMostElongation = 10;
    const Eigen::AlignedBox3i inside(Eigen::Vector3i(kBorder, kBorder, 1),
                                     Eigen::Vector3i(size_.width - kBorder - 1, size_.height - kBorder - 1, kScales));
    for (int step = 0; step < kMostSteps && inside.contains(sample); ++step) {
      const Quadratic fit = quadraticAt(sample);
      const Eigen::Vector3f offset = -fit.curvature.inverse() * fit.slope;
      if (!(offset.array().abs() < 2.5F).all()) break;
      if ((offset.array().abs() > 0.5F).any()) {
        sample += offset.array().round().cast<int>().matrix();
        continue;
      }
      const float contrast = std::abs(fit.value + fit.slope.dot(offset) / 2);
      const Eigen::Matrix2f level = fit.curvature.topLeftCorner<2, 2>();
      if (contrast < least_contrast_ ||
          square(level.trace()) * kMostElongation >= square(kMostElongation + 1) * level.determinant())
        break;
      const Eigen::Vector3f peak = sample.cast<float>() + offset;
      return Extremum{layers_[sample.z()], peak.head<2>(), static_cast<float>(sigmaOf(peak.z())), contrast, spacing_};
    }
    return std::nullopt;
  }

  Layers layers_;
  cv::Size size_;
  int stride_;
  float spacing_;
  float least_contrast_;
  std::vector<float> rows_;
};

}  // namespace

ScaleSpace::ScaleSpace(const cv::Mat1b& image, float least_contrast) {
  constexpr int kLeastSide = 16;
  // The image is assumed to have a blur of half a pixel, which is one pixel after doubling.
  BlurLayer* first = &layers_.emplace_back(doubled(image));
  first = &layers_.emplace_back(*first, std::sqrt(square(kFirstSigma) - 1), false);
  for (float spacing = 0.5; std::min(first->size().width, first->size().height) >= kLeastSide; spacing *= 2) {
    OctaveSearch::Layers octave{first};
    for (int scale = 1; scale <= kDifferences; ++scale) {
      const double more = std::sqrt(square(sigmaOf(scale)) - square(sigmaOf(scale - 1)));
      octave[scale] = &layers_.emplace_back(*octave[scale - 1], more, scale <= kScales);
    }
    OctaveSearch(octave, spacing, least_contrast).addExtremaTo(extrema_);
    first = &layers_.emplace_back(halved(*octave[kScales]));
  }
}

}  // namespace triptych::mosaic
