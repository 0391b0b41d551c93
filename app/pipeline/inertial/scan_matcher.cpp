#include "app/pipeline/inertial/scan_matcher.h"

#include <tbb/parallel_for.h>

#include "mosaic/matching/track_builder.h"
#include "nav/aids/mosaic/plane_fit.h"

namespace triptych::app {
namespace {

constexpr double kPredictionShare = 0.15;  // How far off a prediction may be, as a share of the frame's diagonal.

}  // namespace

mosaic::PairGeometry ScanMatcher::geometryOf(const nav::Camera& first, const nav::Camera& second,
                                             const Matrix3d& second_from_first) const {
  if (!is_guided_) return {first, second};
  return {first, second,
          mosaic::rounded({second_from_first, kPredictionShare * first.diagonal() * second.fx / first.fx}, second)};
}

std::vector<nav::Track> ScanMatcher::tracksAmong(const nav::Placements& frames) {
  constexpr double kLeastOverlap = 0.05;
  std::vector<PairRequest> requests;
  for (const auto& [later, later_from_reference] : frames) {
    for (auto earlier = frames.begin(); earlier->first != later; ++earlier) {
      const auto geometry =
          geometryOf(cameraOf(later), cameraOf(earlier->first), earlier->second * later_from_reference.inverse());
      if (!geometry.guide || geometry.overlap() >= kLeastOverlap) requests.push_back({later, earlier->first, geometry});
    }
  }
  std::vector<mosaic::MatchedPair> matched(requests.size());
  tbb::parallel_for(std::size_t{0}, requests.size(), [&](std::size_t i) {
    matched[i] = job_.library.match(requests[i].first, requests[i].second, requests[i].geometry);
  });
  mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
  for (const mosaic::MatchedPair& pair : matched) {
    builder.add(pair.first, pair.second, pair.matches);
    pairs_.push_back(resultOf(pair));
  }
  std::vector<nav::Track> tracks;
  for (const auto& [id, keypoints] : builder.tracks()) {
    if (keypoints.size() < 2) continue;
    nav::Track& track = tracks.emplace_back();
    for (const auto& [frame, keypoint] : keypoints)
      track.push_back(nav::observe(cameraOf(frame), frame, keypoint.pixel(), keypoint.sigma_px));
  }
  return tracks;
}

/// A feature of the mosaic is handed back to the frame that it was painted from, so that a fit can move it with that.
std::vector<nav::Track> ScanMatcher::tracksAgainst(const mosaic::TemporaryMosaic& mosaic) const {
  const nav::Camera& camera = cameraOf(mosaic.next);
  Eigen::AlignedBox2d region;
  const Vector2d margin = Vector2d::Constant(kPredictionShare * camera.diagonal() / camera.fx);
  for (const Vector2d& corner : mosaic::outlineOf(camera, mosaic.next_from_reference))
    region.extend(corner - margin).extend(corner + margin);
  const auto source_of = [this](int frame) {
    return mosaic::FrameSource{job_.flight.frames[frame].file, cameraOf(frame)};
  };
  const mosaic::MosaicImage image = mosaic::paintTemporary(mosaic.frames, source_of, mosaic::Colour::kGrey,
                                                           is_guided_ ? std::optional(region) : std::nullopt);
  if (image.pixels.empty()) return {};
  const auto source_at = [&](const mosaic::Keypoint& keypoint) {
    const cv::Point at = cv::Point2f(keypoint.x, keypoint.y);
    return cv::Rect({}, image.sources.size()).contains(at) ? image.sources(at) : -1;
  };
  mosaic::Features features =
      mosaic::findFeatures({image.pixels, image.pixels.size()}, job_.progress, job_.plan.library.features);
  std::erase_if(features, [&](const mosaic::Feature& feature) { return source_at(feature.keypoint) < 0; });

  std::vector<nav::Track> tracks;
  for (const auto& [seen, painted, is_inlier] : mosaic::matchPair(
           *job_.library.features(mosaic.next), features,
           geometryOf(camera, image.camera, mosaic.next_from_reference.inverse()), job_.plan.library.matches)) {
    const int source = source_at(painted);
    const auto pixel =
        cameraOf(source).project(mosaic.frames.at(source) * image.camera.normalise(painted.pixel()).homogeneous());
    if (is_inlier == 0 || !pixel) continue;
    tracks.push_back(
        {nav::observe(cameraOf(source), source, *pixel, painted.sigma_px * cameraOf(source).fx / image.camera.fx),
         nav::observe(camera, mosaic.next, seen.pixel(), seen.sigma_px)});
  }
  return tracks;
}

std::vector<nav::Track> ScanMatcher::match(const nav::Placements& predicted, bool is_guided) {
  constexpr double kToleranceSigmas = 4;
  is_guided_ = is_guided;
  const auto& [next, next_from_reference] = *predicted.rbegin();
  const nav::Camera& camera = cameraOf(next);
  mosaic::TemporaryMosaic mosaic{{predicted.begin(), std::prev(predicted.end())}, next, next_from_reference};
  std::vector<nav::Track> tracks = tracksAmong(mosaic.frames);
  mosaic.frames = nav::fitPlane(tracks, mosaic.frames, camera.halfWidth()).placements;
  const std::vector<nav::Track> against = mosaic.frames.size() > 1 ? tracksAgainst(mosaic) : tracksAmong(predicted);
  tracks.insert(tracks.end(), against.begin(), against.end());

  std::vector<std::pair<Vector2d, Vector2d>> points;
  std::vector<nav::Track> from_reference;
  double sigma = 0;
  for (nav::Track track : against) {
    track[0].point = (mosaic.frames.at(track[0].frame).inverse() * track[0].point.homogeneous()).hnormalized();
    track[0].frame = mosaic.reference();
    points.emplace_back(track[0].point, track[1].point);
    from_reference.push_back(track);
    sigma += track[1].sigma_px / camera.fx / static_cast<double>(against.size());
  }
  mosaic.inliers = static_cast<int>(against.size());
  mosaic.next_from_reference =
      nav::fitPlane(from_reference, {*predicted.begin(), *predicted.rbegin()}, camera.halfWidth()).placements.at(next);
  const Vector3d down = job_.flight.frames[mosaic.reference()].body_from_camera.conjugate() * Vector3d::UnitZ();
  mosaic.motion = mosaic::motionOverPlane(points, kToleranceSigmas * sigma, down);
  mosaics_.push_back(std::move(mosaic));
  return tracks;
}

}  // namespace triptych::app
