#include "nav/init/view_fit.h"

#include <complex>

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

using Complex = std::complex<double>;

constexpr std::size_t kMostPairs = 60;

/// A pair's matches, on each camera's plane z = 1.
struct Sample {
  std::array<Quaterniond, 2> priors;
  double focal_px = 0;
  std::vector<std::array<Vector2d, 2>> points;
};

std::vector<Sample> samplesOf(const Block& block, std::span<const ViewPair> pairs) {
  std::vector<Sample> samples;
  for (std::size_t i = 0; i < pairs.size(); i += pairs.size() / kMostPairs + 1) {
    const int first = pairs[i].first;
    const int second = pairs[i].second;
    Sample& sample = samples.emplace_back(Sample{
        {block.views[first].attitude_prior.world_from_camera, block.views[second].attitude_prior.world_from_camera},
        block.cameraOf(second).fx});
    for (const auto& [in_first, in_second] : pairs[i].fewPixels())
      sample.points.push_back({block.cameraOf(first).normalise(in_first), block.cameraOf(second).normalise(in_second)});
  }
  return samples;
}

/// The usual miss in the second view, in pixels. The half that miss most, such as roofs, are left out of a second fit.
double residualOf(const Sample& sample, const std::array<Matrix3d, 2>& attitudes, double focal_factor) {
  constexpr double kHopeless = 300;
  constexpr double kLeastDescent = 0.05;
  std::vector<std::array<Complex, 2>> ground;
  std::vector<Vector2d> seen;
  for (const auto& point : sample.points) {
    const Vector3d first = attitudes[0] * (point[0] / focal_factor).homogeneous();
    const Vector3d second = attitudes[1] * (point[1] / focal_factor).homogeneous();
    if (std::min(first.z(), second.z()) < kLeastDescent) continue;
    ground.push_back({Complex(first.x(), first.y()) / first.z(), Complex(second.x(), second.y()) / second.z()});
    seen.emplace_back(point[1] / focal_factor);
  }
  if (ground.size() < 6 || 5 * ground.size() < 4 * sample.points.size()) return kHopeless;
  std::vector<double> residuals(ground.size(), 0);
  for (int pass = 0; pass < 3; ++pass) {
    const double limit = quantile(residuals, 0.6);
    std::array<Complex, 3> sums{};  // Of each view's points, and of their products.
    double squares = 0;
    double count = 0;
    for (std::size_t i = 0; i < ground.size(); ++i) {
      if (residuals[i] > limit) continue;
      sums = {sums[0] + ground[i][0], sums[1] + ground[i][1], sums[2] + std::conj(ground[i][0]) * ground[i][1]};
      squares += std::norm(ground[i][0]);
      ++count;
    }
    const Complex turn =
        (sums[2] - std::conj(sums[0]) * sums[1] / count) / (squares - std::norm(sums[0]) / count + 1e-30);
    for (std::size_t i = 0; i < ground.size(); ++i) {
      const Complex moved = turn * (ground[i][0] - sums[0] / count) + sums[1] / count;
      residuals[i] =
          ((attitudes[1].transpose() * Vector3d(moved.real(), moved.imag(), 1)).hnormalized() - seen[i]).norm();
    }
  }
  return std::min(kHopeless, focal_factor * sample.focal_px * median(std::move(residuals)));
}

double costOf(const std::vector<Sample>& samples, std::optional<double> tilt, double focal_factor) {
  constexpr double kNoisePx = 0.2;
  double sum = 0;
  for (const Sample& sample : samples) {
    const auto attitude = [&](int i) {
      return (tilt ? panTiltRotation(0, *tilt) : sample.priors[i]).toRotationMatrix();
    };
    sum += std::log(kNoisePx + residualOf(sample, {attitude(0), attitude(1)}, focal_factor));
  }
  return sum / static_cast<double>(samples.size());
}

}  // namespace

ViewFit fitView(const Block& block, std::span<const ViewPair> pairs, bool fits_focal) {
  constexpr double kFocalStep = 1.5;
  constexpr double kFocalPenalty = 0.004;  // Where the pairs cannot tell, the usual focal length wins.
  const std::vector<Sample> samples = samplesOf(block, pairs);
  if (samples.size() < 2) return {};
  const double as_given = costOf(samples, std::nullopt, 1);
  ViewFit best{.gain = 0};
  for (int step = fits_focal ? -1 : 0; step <= (fits_focal ? 11 : 0); ++step) {
    for (int tilt_deg = 0; tilt_deg <= 72; tilt_deg += 4) {
      const double factor = std::pow(kFocalStep, step);
      const double gain =
          std::exp(as_given - costOf(samples, radians(tilt_deg), factor) - kFocalPenalty * std::abs(step));
      if (gain > best.gain) best = {radians(tilt_deg), factor, gain};
    }
  }
  return best;
}

}  // namespace triptych::nav
