#include "mosaic/basemap/edge_map.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/image/image_file.h"

namespace triptych::mosaic {
namespace {

constexpr int kMeshStep = 8;  // Pixels between the nodes that are projected exactly.
const cv::Vec2f kOffTheMap(-1e7F, -1e7F);

cv::Size nodesOf(const PlanGrid& grid) {
  return {grid.size.width / kMeshStep + 2, grid.size.height / kMeshStep + 2};
}

/// Interpolates values at a mesh's nodes to the pixels of an area.
cv::Mat spread(const cv::Mat& nodes, const cv::Rect& area) {
  cv::Mat pixels;
  cv::warpAffine(nodes, pixels, cv::Matx23d(1, 0, area.x, 0, 1, area.y) * (1.0 / kMeshStep), area.size(),
                 cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  return pixels;
}

/// The edges of a grey picture, whose pixels `sources` gives for each of the result's.
EdgeMap edgesOf(const cv::Mat& grey, const cv::Mat& opaque, const cv::Mat& sources) {
  constexpr double kSurroundings = 6;  // px
  constexpr float kGreyNoise = 0.1F;
  EdgeMap map;
  cv::Mat1f values;
  grey.convertTo(values, CV_32F);
  cv::remap(values.clone(), values, sources, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
  cv::remap(opaque, map.known, sources, cv::noArray(), cv::INTER_NEAREST);
  cv::erode(map.known == 255, map.known, cv::Mat(), {-1, -1}, 3);
  cv::GaussianBlur(values, values, {}, 0.8);
  cv::Mat1f right;
  cv::Mat1f down;
  cv::Scharr(values, right, CV_32F, 1, 0, 1.0 / 32);
  cv::Scharr(values, down, CV_32F, 0, 1, 1.0 / 32);
  for (cv::Mat1f* slope : {&right, &down}) slope->setTo(0, ~map.known);
  const cv::Mat1f strength = right.mul(right) + down.mul(down);
  cv::Mat1f typical;
  cv::GaussianBlur(strength, typical, {}, kSurroundings);
  const cv::Mat1f scale = strength + typical / 2 + kGreyNoise;
  cv::merge(std::vector<cv::Mat>{(right.mul(right) - down.mul(down)) / scale, 2 * right.mul(down) / scale}, map.edges);
  return map;
}

}  // namespace

PlanGrid PlanGrid::over(const nav::WorldFrame& plan, const Eigen::AlignedBox2d& area, double pixel_m) {
  const Eigen::Array2i size = (area.sizes() / pixel_m).array().cast<int>() + 1;
  return {plan, {area.max().x(), area.min().y()}, pixel_m, {size.y(), size.x()}};
}

PlanGrid PlanGrid::grownBy(int pixels) const {
  return {plan, toPlan(Vector2d::Constant(-pixels)), pixel_m, size + cv::Size(2 * pixels, 2 * pixels)};
}

LaidFrames layFrames(const PlanGrid& grid, const nav::WorldFrame& world, const nav::Surface& ground,
                     std::span<const PlacedFrame> frames) {
  const cv::Size nodes = nodesOf(grid);
  std::vector<std::optional<Vector3d>> points;
  for (int i = 0; i < nodes.area(); ++i) {
    const Eigen::Vector2i node(i % nodes.width, i / nodes.width);
    const nav::Geodetic place = grid.plan.fromPlan(grid.toPlan(kMeshStep * node.cast<double>()));
    const auto height = ground.heightAt(place);
    points.push_back(height ? std::optional(world.toWorld({place.lat_deg, place.lon_deg, *height})) : std::nullopt);
  }
  LaidFrames laid{{cv::Mat2f(grid.size, cv::Vec2f()), {}}, cv::Mat1i(grid.size, -1)};
  cv::Mat2f counts(grid.size, cv::Vec2f(1e-3F, 1e-3F));
  cv::Mat1f nearest(grid.size, std::numeric_limits<float>::max());
  for (int index = 0; index < std::ssize(frames); ++index) {
    const PlacedFrame& frame = frames[index];
    const double side = std::max(frame.camera.width, frame.camera.height) * frame.groundResolution() / grid.pixel_m;
    const Image image = readImage(frame.file, Colour::kGrey, std::max(8, static_cast<int>(side)));
    const nav::Pose camera_from_world = frame.world_from_camera.inverse();
    cv::Mat2f sources(nodes, kOffTheMap);
    cv::Mat1f aside(nodes, 1e9F);
    cv::Rect area;
    for (int i = 0; i < nodes.area(); ++i) {
      const auto pixel = points[i] ? frame.camera.project(camera_from_world * *points[i]) : std::nullopt;
      if (!pixel) continue;
      const cv::Point node(i % nodes.width, i / nodes.width);
      sources(node) = cv::Vec2d(image.fromFull(pixel->x()), image.fromFull(pixel->y()));
      aside(node) = static_cast<float>((*pixel - frame.camera.centre()).norm());
      if (frame.camera.contains(*pixel))
        area |= cv::Rect((node - cv::Point(1, 1)) * kMeshStep, cv::Size(2, 2) * kMeshStep);
    }
    area &= cv::Rect({}, grid.size);
    if (area.empty()) continue;
    const EdgeMap one = edgesOf(image.pixels, cv::Mat1b(image.pixels.size(), 255), spread(sources, area));
    laid.map.edges(area) += one.edges;
    cv::add(counts(area), cv::Scalar(1, 1), counts(area), one.known);
    const cv::Mat distances = spread(aside, area);
    const cv::Mat is_best = one.known & (distances < nearest(area));
    distances.copyTo(nearest(area), is_best);
    laid.sources(area).setTo(index, is_best);
  }
  laid.map = {laid.map.edges / counts, laid.sources >= 0};
  return laid;
}

EdgeMap layMap(const PlanGrid& grid, const MapImage& map, const Eigen::Affine2d& moved) {
  constexpr int kRim = 3;
  cv::Mat2f sources(nodesOf(grid), kOffTheMap);
  Eigen::AlignedBox2d box;
  for (int i = 0; i < sources.size().area(); ++i) {
    const Eigen::Vector2i node(i % sources.cols, i / sources.cols);
    const auto pixel = map.pixelOf(grid.plan.fromPlan(moved * grid.toPlan(kMeshStep * node.cast<double>())));
    if (!pixel || pixel->norm() > 1e8) continue;
    sources(node.y(), node.x()) = cv::Vec2d(pixel->x(), pixel->y());
    box.extend(*pixel);
  }
  const cv::Rect area = box.isEmpty() ? cv::Rect()
                                      : cv::Rect(cv::Point2d(box.min().x() - kRim, box.min().y() - kRim),
                                                 cv::Point2d(box.max().x() + kRim, box.max().y() + kRim)) &
                                            cv::Rect(cv::Point(), map.size());
  if (area.empty()) return {cv::Mat2f(grid.size, cv::Vec2f()), cv::Mat1b(grid.size, 0)};
  const auto reducedBy = [&](double factor) {
    return cv::Size(static_cast<int>(std::ceil(area.width / std::max(factor, 1.0))),
                    static_cast<int>(std::ceil(area.height / std::max(factor, 1.0))));
  };
  // GDAL's reduced read only subsamples, so this reads extra pixels and averages them.
  const double reduction = grid.pixel_m / map.pixelSizeAt(grid.plan.origin());
  cv::Mat rgba;
  cv::resize(map.read(area, reducedBy(reduction / 3)), rgba, reducedBy(reduction), 0, 0, cv::INTER_AREA);
  cv::Mat grey;
  cv::Mat opaque;
  cv::cvtColor(rgba, grey, cv::COLOR_RGBA2GRAY);
  cv::extractChannel(rgba, opaque, 3);
  for (cv::Vec2f& source : sources) {
    source = cv::Vec2d((double{source[0]} - area.x) * rgba.cols / area.width - 0.5,
                       (double{source[1]} - area.y) * rgba.rows / area.height - 0.5);
  }
  return edgesOf(grey, opaque, spread(sources, {{}, grid.size}));
}

}  // namespace triptych::mosaic
