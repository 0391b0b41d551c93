#pragma once

#include <QImage>

#include "app/solution/solution.h"
#include "mosaic/library/frame_library.h"

namespace triptych::ui {

struct FramePicture {
  int number = 0;
  QString name;
  nav::Camera camera;
  std::optional<nav::Pose> world_from_camera;
  QImage image;  ///< Perhaps reduced; null if it cannot be read.
  QImage small;  ///< A thumbnail for the whole-frame view, where `image` would alias.
  nav::Shutter shutter;
};

/// Up to three frames, and the matches between them.
struct MatchPicture {
  std::vector<FramePicture> frames;
  std::vector<mosaic::MatchedPair> pairs;
  /// Whether the frames belong to several vehicles. Their numbers are then indices into `frames`, and their points
  /// cannot be edited.
  bool is_shared = false;

  /// The inliers' pixels in two of the frames, given by their index in `frames`.
  [[nodiscard]] std::vector<std::pair<Vector2d, Vector2d>> links(std::size_t from, std::size_t to) const;
};

/// These two block. The image is null if it cannot be read.
QImage readFrameImage(const std::filesystem::path& file, int longest_side);
FramePicture pictureOf(const app::Solution& solution, int frame);

/// A pixel's epipolar line in another frame, curved by lens distortion. Empty without poses or a baseline.
std::vector<Vector2d> epipolarCurve(const FramePicture& from, const Vector2d& pixel, const FramePicture& to);

}  // namespace triptych::ui
