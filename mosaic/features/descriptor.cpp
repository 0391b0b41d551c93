#include "mosaic/features/descriptor.h"

#include <opencv2/core/hal/hal.hpp>

#include "mosaic/image/lanes.h"

namespace triptych::mosaic {
namespace {

constexpr int kSamples = 20;  // Along a side of a patch.
constexpr int kPitch = 24;    // From row to row, with the border that gradients need, in whole lanes.
constexpr float kMiddle = (kSamples - 1) / 2.0F;
using PatchSamples = std::array<float, std::size_t{kSamples} * kPitch>;

/// Gradients on a square lattice, along its own axes. Sampling a lattice costs the same at every scale and angle.
struct Gradients {
  PatchSamples lengths;
  PatchSamples angles;
};

/// With a border of one sample. `along` is the step along a row.
TRIPTYCH_KERNEL void sampleLattice(const Extremum& extremum, const Eigen::Vector2f& along, float* values) {
  const float* pixels = extremum.layer->pixels();
  const int stride = extremum.layer->stride();
  const Floats last_x = Floats{} + (static_cast<float>(extremum.layer->size().width) - 1.01F);
  const Floats last_y = Floats{} + (static_cast<float>(extremum.layer->size().height) - 1.01F);
  for (int row = 0; row < kSamples + 2; ++row) {
    const float v = static_cast<float>(row - 1) - kMiddle;
    for (int column = 0; column < kPitch; column += kLanes) {
      const Floats u = Floats{0, 1, 2, 3, 4, 5, 6, 7} + (static_cast<float>(column - 1) - kMiddle);
      const Floats x = lesserOf(greaterOf(u * along.x() + (extremum.centre.x() - v * along.y()), Floats{}), last_x);
      const Floats y = lesserOf(greaterOf(u * along.y() + (extremum.centre.y() + v * along.x()), Floats{}), last_y);
      const Ints left = __builtin_convertvector(x, Ints);
      const Ints top = __builtin_convertvector(y, Ints);
      const Ints at = top * stride + left;
      const auto gather = [&](const float* from) __attribute__((always_inline)) {
        return Floats{from[at[0]], from[at[1]], from[at[2]], from[at[3]],
                      from[at[4]], from[at[5]], from[at[6]], from[at[7]]};
      };
      const Floats across = x - __builtin_convertvector(left, Floats);
      const Floats upper = (1 - across) * gather(pixels) + across * gather(pixels + 1);
      const Floats lower = (1 - across) * gather(pixels + stride) + across * gather(pixels + stride + 1);
      setLanes(values + row * kPitch + column, upper + (y - __builtin_convertvector(top, Floats)) * (lower - upper));
    }
  }
}

Gradients gradientsAround(const Extremum& extremum, float angle, float spacing_in_sigmas) {
  std::array<float, std::size_t{kSamples + 3} * kPitch> values{};
  vectorised([&] {
    sampleLattice(extremum, spacing_in_sigmas * extremum.sigma * Eigen::Vector2f(std::cos(angle), std::sin(angle)),
                  values.data());
  });
  PatchSamples x;
  PatchSamples y;
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = values[i + kPitch + 2] - values[i + kPitch];
    y[i] = values[i + std::size_t{2} * kPitch + 1] - values[i + 1];
  }
  Gradients gradients;
  cv::hal::magnitude32f(x.data(), y.data(), gradients.lengths.data(), static_cast<int>(x.size()));
  cv::hal::fastAtan32f(y.data(), x.data(), gradients.angles.data(), static_cast<int>(x.size()), false);
  return gradients;
}

/// Gaussian weights along one side of a patch. The sigma is in samples.
std::array<float, kSamples> bell(double sigma) {
  std::array<float, kSamples> weights{};
  for (int i = 0; i < kSamples; ++i)
    weights[i] = static_cast<float>(std::exp(-square((i - double{kMiddle}) / sigma) / 2));
  return weights;
}

constexpr int kCells = 4;  // Along a side. Each is three sigmas wide, and fades into its neighbours.
constexpr int kSamplesPerCell = 4;
using Histograms = Eigen::Array<float, kDescriptorSize, 1>;

TRIPTYCH_KERNEL void sumIntoCells(const Gradients& gradients, Histograms& histograms) {
  static const std::array weights = bell(kSamplesPerCell * kCells / 2.0);
  const auto shareOfNext = [](int sample) {
    return (static_cast<float>(sample % kSamplesPerCell) + 0.5F) / kSamplesPerCell;
  };
  Floats cells[kCells + 2][kCells + 2]{};
  for (int row = 0; row < kSamples; ++row) {
    Floats line[kCells + 2]{};
#pragma GCC unroll 20
    for (int column = 0; column < kSamples; ++column) {
      const int at = row * kPitch + column;
      const Floats offset =
          Floats{0, 1, 2, 3, 4, 5, 6, 7} - gradients.angles[at] * static_cast<float>(kLanes / (2 * kPi));
      const Floats apart = greaterOf(offset, -offset);
      const Floats bins =
          greaterOf(1 - lesserOf(apart, kLanes - apart), Floats{}) * (gradients.lengths[at] * weights[column]);
      line[column / kSamplesPerCell] += (1 - shareOfNext(column)) * bins;
      line[column / kSamplesPerCell + 1] += shareOfNext(column) * bins;
    }
    for (int cell = 1; cell <= kCells; ++cell) {
      cells[row / kSamplesPerCell][cell] += weights[row] * (1 - shareOfNext(row)) * line[cell];
      cells[row / kSamplesPerCell + 1][cell] += weights[row] * shareOfNext(row) * line[cell];
    }
  }
  for (int cell = 0; cell < kCells * kCells; ++cell)
    setLanes(histograms.data() + cell * kLanes, cells[cell / kCells + 1][cell % kCells + 1]);
}

}  // namespace

std::vector<float> anglesOf(const Extremum& extremum) {
  constexpr int kBins = 36;
  constexpr float kSpacing = 0.45F;
  constexpr float kRivalShare = 0.8F;
  static const std::array weights = bell(1.5 / kSpacing);
  const Gradients gradients = gradientsAround(extremum, 0, kSpacing);
  std::array<float, kBins + 2> votes{};
  // Neighbours often share a bin, so this alternates between a row's halves to avoid stalling on the previous sum.
  for (int row = 0; row < kSamples; ++row) {
    for (int turn = 0; turn < kSamples; ++turn) {
      const int column = turn / 2 + turn % 2 * kSamples / 2;
      const float place = gradients.angles[row * kPitch + column] * static_cast<float>(kBins / (2 * kPi));
      const float vote = gradients.lengths[row * kPitch + column] * weights[row] * weights[column];
      const int bin = static_cast<int>(place);
      const float part = vote * (place - static_cast<float>(bin));
      votes[bin] += vote - part;
      votes[bin + 1] += part;
    }
  }
  for (int bin = 0; bin < 2; ++bin) votes[bin] += votes[kBins + bin];
  const auto at = [](const auto& bins, int bin) { return bins[(bin + kBins) % kBins]; };
  std::array<float, kBins> smooth{};
  for (int i = 0; i < kBins; ++i)
    smooth[i] = 6 * votes[i] + 4 * (at(votes, i - 1) + at(votes, i + 1)) + at(votes, i - 2) + at(votes, i + 2);

  const float least = kRivalShare * std::ranges::max(smooth);
  std::vector<float> angles;
  for (int i = 0; i < kBins; ++i) {
    const float before = at(smooth, i - 1);
    const float after = at(smooth, i + 1);
    if (smooth[i] < least || smooth[i] <= before || smooth[i] < after) continue;
    const double peak = i + 0.5 * (before - after) / (before - 2 * smooth[i] + after);
    angles.push_back(static_cast<float>(std::fmod(peak + kBins, kBins) * 2 * kPi / kBins));
  }
  return angles;
}

Descriptor descriptorOf(const Extremum& extremum, float angle) {
  constexpr float kMostShare = 0.2F;  // Of the length: strong edges change most with the light.
  Histograms histograms;
  const Gradients gradients = gradientsAround(extremum, angle, 3.0F / kSamplesPerCell);
  vectorised([&] { sumIntoCells(gradients, histograms); });
  histograms = histograms.min(kMostShare * histograms.matrix().norm());
  histograms = (histograms / std::max(histograms.sum(), 1e-9F)).sqrt() * kDescriptorLength;
  Descriptor descriptor;
  Eigen::Map<Eigen::Array<std::uint8_t, kDescriptorSize, 1>>(descriptor.data()) =
      (histograms.min(127) + 0.5F).cast<std::uint8_t>();
  return descriptor;
}

}  // namespace triptych::mosaic
