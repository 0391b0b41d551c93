#include "mosaic/features/blur_layer.h"

#include <cmath>
#include <span>

#include "mosaic/image/lanes.h"

namespace triptych::mosaic {
namespace {

constexpr int kRun = 4 * kLanes;  // Floats that are summed at once.

int strideFor(int width) {
  return (width / kRun + 1) * kRun;
}

/// Two runs of pixels that lie equally far to either side.
struct Tap {
  float weight = 0;
  const float* before = nullptr;
  const float* after = nullptr;
};

TRIPTYCH_KERNEL void sumTaps(std::span<const Tap> taps, int count, float* sums) {
  for (int x = 0; x < count; x += kRun) {
    Floats run[kRun / kLanes]{};
    for (const Tap& tap : taps) {
#pragma GCC unroll 4
      for (int i = 0; i < kRun / kLanes; ++i)
        run[i] += tap.weight * (lanesAt(tap.before + x + i * kLanes) + lanesAt(tap.after + x + i * kLanes));
    }
#pragma GCC unroll 4
    for (int i = 0; i < kRun / kLanes; ++i) setLanes(sums + x + i * kLanes, run[i]);
  }
}

class RowBlur {
 public:
  RowBlur(BlurLayer& source, double sigma)
      : source_(source), radius_(static_cast<int>(std::ceil(3 * sigma))), line_(source.stride() + 2 * radius_) {
    float total = 0;
    for (int i = 0; i <= radius_; ++i) {
      taps_.push_back({static_cast<float>(std::exp(-0.5 * i * i / (sigma * sigma)) * (i == 0 ? 0.5 : 1))});
      total += 2 * taps_.back().weight;
    }
    for (Tap& tap : taps_) tap.weight /= total;
  }

  void operator()(int y, float* row) {
    const auto [width, height] = source_.size();
    for (int i = radius_; i >= 0; --i) {
      taps_[i].after = source_.row(std::min(y + i, height - 1));
      taps_[i].before = source_.row(std::max(y - i, 0));
    }
    float* line = line_.data() + radius_;
    vectorised([&] { sumTaps(taps_, source_.stride(), line); });
    std::fill_n(line - radius_, radius_, line[0]);
    std::fill_n(line + width, radius_, line[width - 1]);
    for (int i = 0; i <= radius_; ++i) taps_[i] = {taps_[i].weight, line - i, line + i};
    vectorised([&] { sumTaps(taps_, source_.stride(), row); });
  }

 private:
  BlurLayer& source_;
  int radius_;
  std::vector<Tap> taps_;
  std::vector<float> line_;
};

}  // namespace

BlurLayer::BlurLayer(const cv::Size& size, bool is_whole, RowMaker make_row)
    : size_(size),
      stride_(strideFor(size.width)),
      row_mask_(is_whole ? -1 : kRecentRows - 1),
      values_(is_whole ? size.height : kRecentRows, stride_),
      make_row_(std::move(make_row)) {
  values_.colRange(size.width, stride_) = 0;
}

BlurLayer::BlurLayer(BlurLayer& source, double sigma, bool is_whole)
    : BlurLayer(source.size(), is_whole, RowBlur(source, sigma)) {}

}  // namespace triptych::mosaic
