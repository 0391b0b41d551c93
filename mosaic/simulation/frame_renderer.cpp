#include "mosaic/simulation/frame_renderer.h"

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

/// As much of the ground about a place as `cv::remap` can take.
cv::Rect groundAbout(const Landscape& land, const nav::Geodetic& place) {
  constexpr int kSide = 32'000;
  const cv::Size size(std::min(land.colours.cols, kSide), std::min(land.colours.rows, kSide));
  const Vector2d middle = land.colour_grid.pixelOf(place).value();
  return {{std::clamp(cvRound(middle.x()) - kSide / 2, 0, land.colours.cols - size.width),
           std::clamp(cvRound(middle.y()) - kSide / 2, 0, land.colours.rows - size.height)},
          size};
}

}  // namespace

cv::Mat renderFrame(const nav::WorldFrame& world, const nav::Surface& ground, const Landscape& land,
                    const nav::Camera& camera, const nav::Pose& world_from_camera, double noise, std::uint64_t seed) {
  constexpr int kStep = 16;  // Rays are cast this many pixels apart. Between them the error is hundredths of a pixel.
  constexpr float kOffTheMap = -1e7;
  const cv::Scalar sky(190, 208, 228);

  const cv::Rect part = groundAbout(land, world.toGeodetic(world_from_camera.position));

  // One ring of nodes lies outside the frame, placed where `cv::resize` takes the centres of its pixels to be.
  cv::Mat2f nodes(camera.height / kStep + 3, camera.width / kStep + 3);
  for (int row = 0; row < nodes.rows; ++row) {
    for (int column = 0; column < nodes.cols; ++column) {
      const Vector2d pixel((column - 0.5) * kStep - 0.5, (row - 0.5) * kStep - 0.5);
      const auto hit = ground.castRay(world, camera.ray(world_from_camera, pixel));
      const auto source = hit ? land.colour_grid.pixelOf(world.toGeodetic(*hit)) : std::nullopt;
      nodes(row, column) =
          source ? cv::Vec2f(cv::Vec2d(source->x() - part.x, source->y() - part.y)) : cv::Vec2f::all(kOffTheMap);
    }
  }
  cv::Mat sources;
  cv::resize(nodes, sources, {}, kStep, kStep, cv::INTER_LINEAR);
  cv::Mat frame;
  cv::remap(land.colours(part), frame, sources({kStep, kStep, camera.width, camera.height}), cv::noArray(),
            cv::INTER_CUBIC, cv::BORDER_CONSTANT, sky);

  cv::Mat grain(frame.size(), CV_32FC3);
  cv::RNG(seed + 1).fill(grain, cv::RNG::NORMAL, cv::Scalar::all(0), cv::Scalar::all(noise));
  cv::add(frame, grain, frame, cv::noArray(), CV_8U);
  return frame;
}

}  // namespace triptych::mosaic
