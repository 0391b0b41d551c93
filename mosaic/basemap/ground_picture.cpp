#include "mosaic/basemap/ground_picture.h"

#include <tbb/parallel_for.h>

#include "mosaic/image/node_mesh.h"

namespace triptych::mosaic {
namespace {

struct LaidEdges {
  cv::Rect area;
  EdgeMap map;
  cv::Mat distances;  ///< From the frame's middle (px).
};

/// `points` are the ground at the mesh's nodes.
LaidEdges layOne(const GreyFrame& frame, const NodeMesh& mesh, const std::vector<std::optional<Vector3d>>& points,
                 const cv::Rect& area, double pixel_m) {
  const nav::Camera& camera = frame.placed.camera;
  const Image& image = *frame.image;
  const double shrink = std::min(image.reduction * frame.placed.groundResolution() / pixel_m, 1.0);
  cv::Mat1f grey;
  image.pixels.convertTo(grey, CV_32F);
  cv::resize(grey, grey, {std::max(cvRound(shrink * grey.cols), 2), std::max(cvRound(shrink * grey.rows), 2)}, 0, 0,
             cv::INTER_AREA);
  const Vector2d factor(1.0 * grey.cols / image.pixels.cols, 1.0 * grey.rows / image.pixels.rows);
  const nav::Pose camera_from_world = frame.placed.world_from_camera.inverse();
  const cv::Rect nodes =
      cv::Rect(area.tl() / NodeMesh::kStep - cv::Point(1, 1), area.size() / NodeMesh::kStep + cv::Size(4, 4)) &
      cv::Rect({}, mesh.size);
  cv::Mat2f sources(nodes.size(), cv::Vec2f::all(NodeMesh::kNowhere));
  cv::Mat1f aside(nodes.size(), 1e9F);
  for (int i = 0; i < nodes.area(); ++i) {
    const cv::Point node(i % nodes.width, i / nodes.width);
    const std::optional<Vector3d>& point = points[(nodes.y + node.y) * mesh.size.width + nodes.x + node.x];
    const auto pixel = point ? camera.project(camera_from_world * *point) : std::nullopt;
    if (!pixel) continue;
    sources(node) = cv::Vec2d((image.fromFull(pixel->x()) + 0.5) * factor.x() - 0.5,
                              (image.fromFull(pixel->y()) + 0.5) * factor.y() - 0.5);
    aside(node) = static_cast<float>((*pixel - camera.centre()).norm());
  }
  const cv::Rect within = area - nodes.tl() * NodeMesh::kStep;
  const cv::Mat from = NodeMesh::spread(sources, within);
  cv::Mat values;
  cv::Mat opaque;
  cv::remap(grey, values, from, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
  cv::remap(cv::Mat1b(grey.size(), 255), opaque, from, cv::noArray(), cv::INTER_NEAREST);
  return {area, edgesOf(values, opaque), NodeMesh::spread(aside, within)};
}

}  // namespace

GroundPicture::GroundPicture(const nav::WorldFrame& world, const nav::Surface& ground,
                             std::span<const GreyFrame> frames)
    : world_(world), ground_(ground), frames_(frames) {
  constexpr double kPixelsForOneFrame = 400;
  constexpr double kMostPixels = 1400;
  constexpr double kRoughPixels = 128;
  const PlacedFrame& first = frames[0].placed;
  const nav::WorldFrame near(world.toGeodetic(first.footprint[0]));
  for (const GreyFrame& frame : frames) {
    for (const Vector3d& point : frame.placed.footprint) area_.extend(near.toPlan(world.toGeodetic(point)));
  }
  nav::Geodetic middle = near.fromPlan(area_.center());
  middle.height_m = ground.heightAt(middle).value_or(middle.height_m);
  plan_ = nav::WorldFrame(middle);
  area_.translate(-area_.center());
  const double frame_m = first.groundResolution() * std::max(first.camera.width, first.camera.height);
  finest_m_ =
      std::max({first.groundResolution(), frame_m / kPixelsForOneFrame, area_.sizes().maxCoeff() / kMostPixels});

  const PlanGrid rough = PlanGrid::over(plan_, area_, area_.sizes().maxCoeff() / kRoughPixels);
  cv::Mat1b shown(rough.size, 0);
  for (const GreyFrame& frame : frames) {
    std::vector<cv::Point> outline;
    for (const Vector3d& point : frame.placed.footprint) {
      const Vector2d pixel = rough.toPixel(plan_.toPlan(world.toGeodetic(point)));
      outline.emplace_back(cv::Point2d(pixel.x(), pixel.y()));
    }
    cv::fillPoly(shown, std::vector<std::vector<cv::Point>>{outline}, 1);
  }
  side_m_ = std::sqrt(cv::countNonZero(shown)) * rough.pixel_m;
}

const GroundPicture::Level& GroundPicture::at(double pixel_m) {
  if (!levels_.contains(pixel_m)) levels_.emplace(pixel_m, lay(PlanGrid::over(plan_, area_, pixel_m)));
  return levels_.at(pixel_m);
}

cv::Rect GroundPicture::areaOf(const PlacedFrame& frame, const PlanGrid& grid) const {
  constexpr int kRim = 4;  // px. A side may bulge between the footprint's points.
  cv::Rect area;
  for (const Vector3d& point : frame.footprint) {
    const Vector2d pixel = grid.toPixel(plan_.toPlan(world_.toGeodetic(point)));
    area |= cv::Rect(cvRound(pixel.x()) - kRim, cvRound(pixel.y()) - kRim, 2 * kRim, 2 * kRim);
  }
  return area & cv::Rect({}, grid.size);
}

GroundPicture::Level GroundPicture::lay(const PlanGrid& grid) const {
  constexpr std::size_t kAtOnce = 16;
  const NodeMesh mesh(grid.size);
  std::vector<std::optional<Vector3d>> points;
  for (int i = 0; i < mesh.size.area(); ++i) {
    const nav::Geodetic place = plan_.fromPlan(grid.toPlan(mesh.pixelOf(i)));
    const auto height = ground_.heightAt(place);
    points.push_back(height ? std::optional(world_.toWorld({place.lat_deg, place.lon_deg, *height})) : std::nullopt);
  }
  cv::Mat2f sums(grid.size, cv::Vec2f());
  cv::Mat2f counts(grid.size, cv::Vec2f(1e-3F, 1e-3F));
  cv::Mat1f nearest(grid.size, std::numeric_limits<float>::max());
  cv::Mat1i sources(grid.size, -1);
  for (std::size_t first = 0; first < frames_.size(); first += kAtOnce) {
    std::vector<LaidEdges> laid(std::min(kAtOnce, frames_.size() - first));
    tbb::parallel_for(std::size_t{0}, laid.size(), [&](std::size_t i) {
      const GreyFrame& frame = frames_[first + i];
      if (const cv::Rect area = areaOf(frame.placed, grid); !area.empty())
        laid[i] = layOne(frame, mesh, points, area, grid.pixel_m);
    });
    for (std::size_t i = 0; i < laid.size(); ++i) {
      const auto& [area, one, distances] = laid[i];
      if (area.empty()) continue;
      sums(area) += one.edges;
      cv::add(counts(area), cv::Scalar(1, 1), counts(area), one.known);
      const cv::Mat is_best = one.known & (distances < nearest(area));
      distances.copyTo(nearest(area), is_best);
      sources(area).setTo(static_cast<int>(first + i), is_best);
    }
  }
  return {grid, bandPassed({sums / counts, sources >= 0}), sources};
}

}  // namespace triptych::mosaic
