#include "mosaic/image/cubic_warp.h"

#include <algorithm>
#include <cmath>

#include "mosaic/image/lanes.h"

namespace triptych::mosaic {
namespace {

constexpr int kPhases = 64;  // Places within a pixel.
constexpr int kTaps = 4;
constexpr int kTwoPixels = 6;  // Bytes.

/// For one phase: the four weights, and the same spread over two pixels' colours at a time.
struct CubicWeights {
  std::array<float, kTaps> each;
  std::array<float, kLanes> left;
  std::array<float, kLanes> right;
};

std::array<CubicWeights, kPhases> cubicWeights() {
  constexpr float kSharpness = -0.75F;  // As OpenCV has it.
  const auto keys = [](float x) {
    return x <= 1 ? ((kSharpness + 2) * x - kSharpness - 3) * x * x + 1 : kSharpness * (((x - 5) * x + 8) * x - 4);
  };
  std::array<CubicWeights, kPhases> all{};
  for (int phase = 0; phase < kPhases; ++phase) {
    CubicWeights& weights = all[phase];
    for (int i = 0; i < kTaps; ++i)
      weights.each[i] = keys(std::abs(static_cast<float>(i - 1) - static_cast<float>(phase) / kPhases));
    for (int lane = 0; lane < kTwoPixels; ++lane) {
      weights.left[lane] = weights.each[lane / 3];
      weights.right[lane] = weights.each[2 + lane / 3];
    }
  }
  return all;
}

[[gnu::always_inline]] inline Floats floatsOf(const uchar* at) {
  return __builtin_convertvector(Ints{at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]}, Floats);
}

/// Four rows of five pixels: loads reach a little beyond the fourth.
using Neighbourhood = std::array<std::array<cv::Vec3b, kTaps + 1>, kTaps>;

void copyClamped(const cv::Mat3b& image, int left, int top, Neighbourhood& pixels) {
  for (int y = 0; y < kTaps; ++y) {
    for (int x = 0; x < kTaps; ++x)
      pixels[y][x] = image(std::clamp(top + y, 0, image.rows - 1), std::clamp(left + x, 0, image.cols - 1));
  }
}

TRIPTYCH_KERNEL void warpRow(const cv::Mat3b& image, const cv::Vec2f* sources, cv::Vec3f* colours, int count) {
  static const std::array table = cubicWeights();
  Neighbourhood at_edge{};
  for (int i = 0; i < count; ++i) {
    if (sources[i][0] < -1) continue;
    const unsigned x = cvRound((sources[i][0] + 2) * kPhases);
    const unsigned y = cvRound((sources[i][1] + 2) * kPhases);
    const int left = static_cast<int>(x / kPhases) - 3;
    const int top = static_cast<int>(y / kPhases) - 3;
    const bool is_inside = left >= 0 && top >= 0 && left + kTaps < image.cols && top + kTaps <= image.rows;
    if (!is_inside) copyClamped(image, left, top, at_edge);
    const uchar* row = is_inside ? image(top, left).val : at_edge[0][0].val;
    const std::size_t step = is_inside ? image.step[0] : sizeof(at_edge[0]);
    Floats first{};
    Floats second{};
#pragma GCC unroll 4
    for (int tap = 0; tap < kTaps; ++tap, row += step) {
      first += table[y % kPhases].each[tap] * floatsOf(row);
      second += table[y % kPhases].each[tap] * floatsOf(row + kTwoPixels);
    }
    const Floats pair =
        first * lanesAt(table[x % kPhases].left.data()) + second * lanesAt(table[x % kPhases].right.data());
    const Floats sum = pair + __builtin_shufflevector(pair, pair, 3, 4, 5, 6, 7, 7, 7, 7);
    const Floats colour = lesserOf(greaterOf(sum, Floats{}), Floats{} + 255);
    // Near white a gain fades to one, so that brightening clips nothing. The hue is kept.
    const float level = std::max({colour[0], colour[1], colour[2]}) / 255;
    const float whiteness = level * level * level;
    const float brightening = std::max({colours[i][0], colours[i][1], colours[i][2], 1.0F});
    const float shoulder = 1 / (1 + (brightening - 1) * whiteness);
#pragma GCC unroll 3
    for (int band = 0; band < 3; ++band) colours[i][band] *= shoulder * colour[band];
  }
}

}  // namespace

void multiplyByWarped(const cv::Mat3b& image, const cv::Mat2f& sources, cv::Mat3f& colours) {
  for (int y = 0; y < sources.rows; ++y) vectorised([&] { warpRow(image, sources[y], colours[y], sources.cols); });
}

}  // namespace triptych::mosaic
