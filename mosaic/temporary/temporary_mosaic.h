#pragma once

#include <filesystem>
#include <functional>

#include "mosaic/image/image_file.h"
#include "mosaic/temporary/plane_motion.h"
#include "nav/sensors/camera.h"
#include "nav/tracks/placements.h"

namespace triptych::mosaic {

/// A temporary mosaic: the frames from one downward frame up to the next, warped into the first one's image plane.
struct TemporaryMosaic {
  nav::Placements frames;
  int next = 0;                  ///< The downward frame that was matched against it.
  Matrix3d next_from_reference;  ///< Where that was found, or else predicted.
  int inliers = 0;
  std::optional<PlaneMotion> motion;  ///< From those matches alone.

  [[nodiscard]] int reference() const { return frames.begin()->first; }
};

struct FrameSource {
  std::filesystem::path file;
  nav::Camera camera;
};

/// A temporary mosaic as pixels.
struct MosaicImage {
  cv::Mat pixels;      ///< Grey or RGB.
  cv::Mat1i sources;   ///< The frame that each pixel is mostly from, or -1.
  nav::Camera camera;  ///< The ideal one that would have taken it from the reference's place.

  [[nodiscard]] cv::Mat rgba() const;
};

/// A frame's corners in the reference's plane z = 1. They are kept within 70 degrees of its axis.
std::array<Vector2d, 4> outlineOf(const nav::Camera& camera, const Matrix3d& frame_from_reference);

/// Blends the frames, or only what lies in a `region` of the reference's plane. It has no pixels if that is nothing.
/// Throws `InputError` if a frame cannot be read.
MosaicImage paintTemporary(const nav::Placements& frames, const std::function<FrameSource(int)>& source_of,
                           Colour colour, const std::optional<Eigen::AlignedBox2d>& region = {});

}  // namespace triptych::mosaic
