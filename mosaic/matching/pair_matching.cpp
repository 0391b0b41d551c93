#include "mosaic/matching/pair_matching.h"

#include <complex>

#include <opencv2/calib3d.hpp>

#include "mosaic/matching/descriptor_search.h"
#include "mosaic/matching/offset_vote.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

using Complex = std::complex<float>;

Complex placeOf(const Feature& feature) {
  return {feature.keypoint.x, feature.keypoint.y};
}

/// The turn and change of scale that a match implies around itself.
Complex similarityOf(const Candidate& match) {
  return std::polar(match.second->size / match.first->size, match.second->angle - match.first->angle);
}

/// The squared distances and indices of the candidates that lie nearest to one in the first frame. They are in order of
/// y there, so the search goes outwards from it until no nearer one can come.
void findNeighbours(const std::vector<Complex>& places, std::ptrdiff_t of,
                    std::vector<std::pair<float, std::size_t>>& nearest) {
  constexpr std::size_t kNeighbours = 16;
  nearest.clear();
  float reach = std::numeric_limits<float>::infinity();
  const auto offer = [&](std::ptrdiff_t other) {
    if (other < 0 || other >= std::ssize(places)) return false;
    const Complex offset = places[other] - places[of];
    if (const float distance = offset.real() * offset.real() + offset.imag() * offset.imag(); distance < reach) {
      if (nearest.size() < kNeighbours) nearest.emplace_back();
      auto at = nearest.end() - 1;
      for (; at != nearest.begin() && (at - 1)->first > distance; --at) *at = *(at - 1);
      *at = {distance, other};
      if (nearest.size() == kNeighbours) reach = nearest.back().first;
    }
    return offset.imag() * offset.imag() < reach;
  };
  for (std::ptrdiff_t step = 1;; ++step) {
    const bool goes_up = offer(of - step);
    if (!offer(of + step) && !goes_up) return;
  }
}

/// A true match's turn and scale predict where its true neighbours go. An epipolar check cannot see a false match
/// that lies along its line, as those on furrows do; this one can, and it leaves RANSAC few outliers.
std::vector<std::size_t> supportedByNeighbours(const std::vector<Candidate>& candidates) {
  constexpr int kLeastSupport = 2;
  constexpr float kTolerance = 0.45F;
  const auto near = [](Complex a, Complex b) { return std::norm(a - b) < kTolerance * kTolerance * std::norm(a); };
  std::vector<Complex> similarities;
  std::ranges::transform(candidates, std::back_inserter(similarities), similarityOf);
  std::vector<Complex> places;
  for (const Candidate& candidate : candidates) places.push_back(placeOf(*candidate.first));

  std::vector<std::size_t> supported;
  std::vector<std::pair<float, std::size_t>> others;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const Complex from = placeOf(*candidates[i].first);
    const Complex to = placeOf(*candidates[i].second);
    findNeighbours(places, static_cast<std::ptrdiff_t>(i), others);
    const auto support = std::ranges::count_if(others, [&](const auto& other) {
      const Candidate& neighbour = candidates[other.second];
      return near(similarities[i], similarities[other.second]) &&
             near(similarities[i] * (placeOf(*neighbour.first) - from), placeOf(*neighbour.second) - to);
    });
    if (support >= kLeastSupport) supported.push_back(i);
  }
  return supported;
}

/// RANSAC's inlier mask, for an essential matrix or, if it fits more points, as with no baseline, a homography.
std::vector<uchar> fitOneMotion(const Matches& matches, const PairGeometry& geometry, double tolerance_sigmas) {
  constexpr double kLensErrorShare = 0.001;  // Of the diagonal.
  constexpr double kConfidence = 0.999;
  constexpr int kMostTrials = 300;
  std::vector<cv::Point2d> first;
  std::vector<cv::Point2d> second;
  std::vector<double> sigmas;
  for (const Match& match : matches) {
    const Vector2d from = geometry.first.normalise(match.first.pixel());
    const Vector2d to = geometry.second.normalise(match.second.pixel());
    first.emplace_back(from.x(), from.y());
    second.emplace_back(to.x(), to.y());
    sigmas.push_back(match.second.sigma_px);
  }
  const double tolerance =
      (tolerance_sigmas * nav::median(sigmas) + kLensErrorShare * geometry.second.diagonal()) / geometry.second.fx;
  std::vector<uchar> epipolar;
  std::vector<uchar> planar;
  if (cv::findEssentialMat(first, second, 1.0, {}, cv::RANSAC, kConfidence, tolerance, kMostTrials, epipolar).empty())
    epipolar.assign(matches.size(), 0);
  if (cv::findHomography(first, second, cv::RANSAC, tolerance, planar, kMostTrials, kConfidence).empty())
    return epipolar;
  return cv::countNonZero(planar) > cv::countNonZero(epipolar) ? planar : epipolar;
}

Matches matchOnce(const Features& first, const Features& second, const PairGeometry& geometry,
                  const MatchOptions& options) {
  std::vector<Candidate> candidates = findCandidates(first, second, geometry, options.ratio);
  std::erase_if(candidates, [&](const Candidate& candidate) {
    return !geometry.first.hasRay(candidate.first->keypoint.pixel()) ||
           !geometry.second.hasRay(candidate.second->keypoint.pixel());
  });
  Matches matches;
  for (const Candidate& candidate : candidates)
    matches.push_back({candidate.first->keypoint, candidate.second->keypoint});

  const std::vector<std::size_t> supported = supportedByNeighbours(candidates);
  if (supported.size() < kFewestInliers) return matches;
  Matches likely;
  for (const std::size_t i : supported) likely.push_back(matches[i]);
  const std::vector<uchar> fits = fitOneMotion(likely, geometry, options.tolerance_sigmas);
  if (cv::countNonZero(fits) < kFewestInliers) return matches;
  for (std::size_t i = 0; i < supported.size(); ++i) matches[supported[i]].is_inlier = fits[i] != 0 ? 1 : 0;
  return matches;
}

/// Large features are the ones most often found again. They stay in their order.
Features largestOf(const Features& features) {
  if (features.size() <= kQuickFeatures) return features;
  std::vector<double> sizes;
  for (const Feature& feature : features) sizes.push_back(feature.size);
  const double least = nav::quantile(std::move(sizes), 1 - 1.0 * kQuickFeatures / static_cast<double>(features.size()));
  Features largest;
  std::ranges::copy_if(features, std::back_inserter(largest),
                       [&](const Feature& feature) { return feature.size >= least; });
  return largest;
}

Matches matchByVote(const Features& first, const Features& second, const PairGeometry& geometry,
                    const MatchOptions& options) {
  Matches matches;
  for (const Candidate& candidate : candidatesByVote(first, second, geometry)) {
    if (geometry.first.hasRay(candidate.first->keypoint.pixel()) &&
        geometry.second.hasRay(candidate.second->keypoint.pixel()))
      matches.push_back({candidate.first->keypoint, candidate.second->keypoint});
  }
  if (matches.size() < kFewestInliers) return {};
  const std::vector<uchar> fits = fitOneMotion(matches, geometry, options.tolerance_sigmas);
  for (std::size_t i = 0; i < matches.size(); ++i) matches[i].is_inlier = fits[i] != 0 ? 1 : 0;
  return countInliers(matches) >= kFewestInliers ? matches : Matches();
}

}  // namespace

// Haze, smear and compression make a true match little nearer than its rivals. Where the guide has left it only a few,
// a second try all but drops the ratio test, and relies on the neighbours and RANSAC. A third relies on the guide.
Matches matchPair(const Features& first, const Features& second, const PairGeometry& geometry,
                  const MatchOptions& options) {
  constexpr int kAmple = 20;
  constexpr std::size_t kMostFeatures = 1000;
  constexpr double kLenientRatio = 0.98;
  constexpr int kFewestLenient = 10;
  if (geometry.is_quick) return matchOnce(largestOf(first), largestOf(second), geometry, options);
  Matches strict = matchOnce(first, second, geometry, options);
  if (!geometry.guide || second.size() > kMostFeatures || countInliers(strict) >= kAmple ||
      options.ratio >= kLenientRatio)
    return strict;
  Matches lenient = matchOnce(first, second, geometry, {kLenientRatio, options.tolerance_sigmas});
  const Matches& best =
      countInliers(lenient) >= std::max(kFewestLenient, 3 * countInliers(strict) / 2) ? lenient : strict;
  if (countInliers(best) >= kAmple) return best;
  Matches voted = matchByVote(first, second, geometry, options);
  return countInliers(voted) > 3 * countInliers(best) / 2 ? voted : best;
}

int countInliers(const Matches& matches) {
  return static_cast<int>(std::ranges::count(matches, 1, &Match::is_inlier));
}

}  // namespace triptych::mosaic
