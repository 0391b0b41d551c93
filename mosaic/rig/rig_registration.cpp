#include "mosaic/rig/rig_registration.h"

#include <tbb/parallel_for.h>

#include "nav/geometry/rotation.h"

namespace triptych::mosaic {
namespace {

constexpr int kCoarseSide = 400;
constexpr int kFineSide = 800;
constexpr int kCoarseReach = 7;
constexpr int kFineReach = 4;
constexpr double kPatchSigma = 0.4;  // In the pixels that are compared, as is the next.
constexpr double kPatchTolerance = 1;

/// Whether far more patches agree than would by chance.
bool isRegistered(const RigCapture& capture, const nav::Camera& camera, double reduction) {
  constexpr std::size_t kFewestPatches = 10;
  const std::size_t agreeing = capture.missesWithin(camera, kPatchTolerance * reduction).size();
  return agreeing >= kFewestPatches && 4 * agreeing >= capture.points.size();
}

/// Tries the four ways up in which a sensor may be mounted and the focal lengths that it may have, then slight rolls.
Quaterniond searchMounting(std::span<const RigPair> pairs, nav::Camera& camera, double focal_sigma_share) {
  constexpr double kZoomStep = 0.03;
  constexpr double kRollStep = radians(1.5);
  struct Trial {
    double zoom = 1;
    double roll = 0;
    double score = 0;
  };
  const auto bestOf = [&](std::vector<Trial> trials) {
    tbb::parallel_for(std::size_t{0}, trials.size(), [&](std::size_t i) {
      for (const RigPair& pair : pairs)
        trials[i].score +=
            pair.findShift(camera.zoomed(trials[i].zoom), nav::expRotation({0, 0, trials[i].roll})).score;
    });
    return std::ranges::max(trials, {}, &Trial::score);
  };
  const int steps = static_cast<int>(std::ceil(2.5 * focal_sigma_share / kZoomStep));
  std::vector<Trial> trials;
  for (int quarter = 0; quarter < 4; ++quarter) {
    for (int step = -steps; step <= steps; ++step) trials.push_back({std::exp(step * kZoomStep), quarter * kPi / 2});
  }
  const Trial rough = bestOf(trials);
  trials.clear();
  for (int step = -3; step <= 3; ++step) trials.push_back({rough.zoom, rough.roll + step * kRollStep});
  const Trial best = bestOf(trials);
  camera = camera.zoomed(best.zoom);
  return nav::expRotation({0, 0, best.roll});
}

/// Fits the lens, and returns the rotation that lies nearest to those of the other captures.
Quaterniond calibrateOn(std::span<const RigPair> pairs, nav::Camera& camera, double focal_sigma_share) {
  constexpr std::size_t kMostSearched = 3;
  nav::Camera found = camera;
  const Quaterniond mounting =
      searchMounting(pairs.first(std::min(pairs.size(), kMostSearched)), found, focal_sigma_share);
  std::vector<RigCapture> captures;
  for (const RigPair& pair : pairs) captures.push_back({pair.findShift(found, mounting).follower_from_reference});
  for (const int side : {kCoarseSide / 2, kCoarseSide, kFineSide}) {
    tbb::parallel_for(std::size_t{0}, pairs.size(), [&](std::size_t i) {
      captures[i].points = pairs[i].matchPatches(found, captures[i].follower_from_reference, side,
                                                 side == kFineSide ? kFineReach : kCoarseReach);
    });
    fitRig(captures, found, true, kPatchSigma * pairs[0].reductionFor(found, side));
  }
  std::erase_if(captures, [&](const RigCapture& capture) {
    return !isRegistered(capture, found, pairs[0].reductionFor(found, kFineSide));
  });
  if (captures.empty()) return Quaterniond::Identity();
  camera = found;
  const auto distanceOf = [&](const RigCapture& capture) {
    double sum = 0;
    for (const RigCapture& other : captures)
      sum += capture.follower_from_reference.angularDistance(other.follower_from_reference);
    return sum;
  };
  return std::ranges::min(captures, {}, distanceOf).follower_from_reference;
}

/// Nothing if the frames do not match, near the guess or after a search.
std::optional<RigCapture> registerCapture(const RigPair& pair, nav::Camera camera, const Quaterniond& usual) {
  const auto refine = [&](const Quaterniond& guess, int side, int reach) {
    RigCapture capture{guess, pair.matchPatches(camera, guess, side, reach)};
    const double reduction = pair.reductionFor(camera, side);
    fitRig({&capture, 1}, camera, false, kPatchSigma * reduction);
    return isRegistered(capture, camera, reduction) ? std::optional(capture) : std::nullopt;
  };
  std::optional<RigCapture> coarse = refine(usual, kCoarseSide, kCoarseReach);
  if (!coarse) coarse = refine(pair.findShift(camera, usual).follower_from_reference, kCoarseSide, kCoarseReach);
  const std::optional<RigCapture> fine =
      coarse ? refine(coarse->follower_from_reference, kFineSide, kFineReach) : std::nullopt;
  return fine ? fine : coarse;
}

}  // namespace

RigRegistration registerOnRig(std::span<const RigFrames> captures, const nav::Camera& follower,
                              double focal_sigma_share, Progress& progress) {
  constexpr std::size_t kMostSamples = 8;
  RigRegistration result{follower, std::vector<RigRegistration::Capture>(captures.size())};
  std::vector<RigPair> samples;
  const std::size_t count = std::min(captures.size(), kMostSamples);
  // The first are searched, so they are taken from all over the flight too.
  for (std::size_t i = 0; i < count; ++i)
    samples.emplace_back(
        captures[(2 * (count == kMostSamples ? (3 * i + 1) % count : i) + 1) * captures.size() / (2 * count)], follower,
        kFineSide);
  const Quaterniond usual = calibrateOn(samples, result.camera, focal_sigma_share);
  std::vector<std::vector<double>> misses(captures.size());
  tbb::parallel_for(std::size_t{0}, captures.size(), [&](std::size_t i) {
    const RigPair pair(captures[i], result.camera, kFineSide);
    const std::optional<RigCapture> capture = registerCapture(pair, result.camera, usual);
    if (capture)
      misses[i] = capture->missesWithin(result.camera, kPatchTolerance * pair.reductionFor(result.camera, kCoarseSide));
    result.captures[i] = {capture ? capture->follower_from_reference : usual, static_cast<int>(misses[i].size())};
    progress.advance();
  });
  double squares = 0;
  double points = 0;
  for (const std::vector<double>& own : misses) {
    for (const double miss : own) squares += square(miss);
    points += static_cast<double>(own.size());
  }
  result.rms_px = std::sqrt(squares / std::max(points, 1.0));
  return result;
}

}  // namespace triptych::mosaic
