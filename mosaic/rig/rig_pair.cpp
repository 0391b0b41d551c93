#include "mosaic/rig/rig_pair.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/basemap/correlation.h"

namespace triptych::mosaic {
namespace {

Image reducedTo(const Image& image, double reduction) {
  const double factor = image.reduction / reduction;
  Image reduced{{}, image.full_size, reduction};
  cv::resize(image.pixels, reduced.pixels, {}, factor, factor, factor < 1 ? cv::INTER_AREA : cv::INTER_LINEAR);
  return reduced;
}

Vector2d fullPixelOf(const Vector2d& reduced, double reduction) {
  return (reduced.array() + 0.5) * reduction - 0.5;
}

struct PatchPeak {
  Vector2d shift;
  double score = 0;
};

/// Where `patch` of the follower's edges lies in the reference's, which have a margin of `reach`.
std::optional<PatchPeak> peakOf(const EdgeMap& follower, const EdgeMap& reference, const cv::Rect& patch, int reach) {
  cv::Mat1f scores;
  cv::matchTemplate(reference.edges(patch + cv::Size(2 * reach, 2 * reach)), follower.edges(patch), scores,
                    cv::TM_CCORR);
  double score = 0;
  cv::Point peak;
  cv::minMaxLoc(scores, nullptr, &score, nullptr, &peak);
  const std::optional<Vector2d> summit = summitOf(scores, peak);
  if (!summit) return std::nullopt;
  return PatchPeak{summit->array() - reach, score / (cv::norm(follower.edges(patch), cv::NORM_L2SQR) + 1e-9)};
}

}  // namespace

RigPair::RigPair(RigFrames frames, const nav::Camera& follower, int finest_side) : frames_(std::move(frames)) {
  const nav::Camera& reference = frames_.reference_camera;
  const double needed =
      std::max(reference.width, reference.height) * follower.fx / reference.fx / reductionFor(follower, finest_side);
  reference_ = readImage(frames_.reference, Colour::kGrey, static_cast<int>(1.3 * needed) + 1);
  follower_ = readImage(frames_.follower, Colour::kGrey, 2 * finest_side);
}

double RigPair::reductionFor(const nav::Camera& follower, int side) const {
  return std::max(
      {1.0, 1.0 * std::max(follower.width, follower.height) / side, follower.fx / frames_.reference_camera.fx});
}

EdgeMap RigPair::followerEdges(double reduction) const {
  const cv::Mat grey = reducedTo(follower_, reduction).pixels;
  return bandPassed(edgesOf(grey, cv::Mat1b(grey.size(), 255)));
}

EdgeMap RigPair::referenceEdges(const nav::Camera& follower, const Quaterniond& guess, double reduction,
                                const cv::Size& size, int margin) const {
  constexpr int kCell = 8;  // Between the nodes that are projected. One more lies beyond each edge.
  const Image source = reducedTo(
      reference_, std::max(reference_.reduction, 0.9 * reduction * frames_.reference_camera.fx / follower.fx));
  const cv::Size canvas = size + cv::Size(2 * margin, 2 * margin);
  cv::Mat2f nodes(canvas / kCell + cv::Size(3, 3));
  for (auto node = nodes.begin(); node != nodes.end(); ++node) {
    const Vector2d drawn = fullPixelOf(Vector2d(node.pos().x - 1, node.pos().y - 1), kCell).array() - margin;
    const Vector3d ray = guess.conjugate() * follower.normalise(fullPixelOf(drawn, reduction)).homogeneous();
    const Vector2d pixel =
        frames_.shutter.project(frames_.reference_camera, frames_.range_m * ray).value_or(Vector2d(-1e6, -1e6));
    *node = cv::Vec2d(source.fromFull(pixel.x()), source.fromFull(pixel.y()));
  }
  cv::Mat2f sources;
  cv::resize(nodes, sources, {}, kCell, kCell, cv::INTER_LINEAR);
  sources = sources({{kCell, kCell}, canvas});
  cv::Mat grey;
  cv::Mat opaque;
  cv::remap(source.pixels, grey, sources, cv::noArray(), cv::INTER_LINEAR);
  cv::remap(cv::Mat1b(source.pixels.size(), 255), opaque, sources, cv::noArray(), cv::INTER_NEAREST);
  return bandPassed(edgesOf(grey, opaque));
}

RigPair::Shift RigPair::findShift(const nav::Camera& follower, const Quaterniond& guess) const {
  constexpr int kSide = 160;
  const double reduction = reductionFor(follower, kSide);
  const EdgeMap own = followerEdges(reduction);
  const auto peak = peakOf(own, referenceEdges(follower, guess, reduction, own.edges.size(), kSide / 4),
                           {{}, own.edges.size()}, kSide / 4);
  if (!peak) return {guess};
  const auto rayOf = [&](const Vector2d& pixel) { return Vector3d(follower.normalise(pixel).homogeneous()); };
  return {
      Quaterniond::FromTwoVectors(rayOf(follower.centre() + reduction * peak->shift), rayOf(follower.centre())) * guess,
      peak->score};
}

std::vector<RigPoint> RigPair::matchPatches(const nav::Camera& follower, const Quaterniond& guess, int side,
                                            int reach) const {
  constexpr int kPatchesAcross = 9;
  const double reduction = reductionFor(follower, side);
  const EdgeMap own = followerEdges(reduction);
  const EdgeMap reference = referenceEdges(follower, guess, reduction, own.edges.size(), reach);
  const int step = std::max(std::max(own.edges.cols, own.edges.rows) / kPatchesAcross, 16);
  std::vector<RigPoint> points;
  for (int y = own.edges.rows % step / 2; y + step <= own.edges.rows; y += step) {
    for (int x = own.edges.cols % step / 2; x + step <= own.edges.cols; x += step) {
      const std::optional<PatchPeak> peak = peakOf(own, reference, {x, y, step, step}, reach);
      if (!peak) continue;
      const Vector2d pixel = fullPixelOf(Vector2d(x, y).array() + (step - 1) / 2.0, reduction);
      points.push_back({guess.conjugate() * follower.normalise(pixel + reduction * peak->shift).homogeneous(), pixel});
    }
  }
  return points;
}

}  // namespace triptych::mosaic
