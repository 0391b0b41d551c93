#include "ui/matches/frame_picture.h"

#include "app/log/log.h"
#include "mosaic/image/image_file.h"
#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {

std::vector<std::pair<Vector2d, Vector2d>> MatchPicture::links(std::size_t from, std::size_t to) const {
  std::vector<std::pair<Vector2d, Vector2d>> found;
  for (const mosaic::MatchedPair& pair : pairs) {
    if (std::minmax(pair.first, pair.second) != std::minmax(frames[from].number, frames[to].number)) continue;
    for (const mosaic::Match& match : pair.matches) {
      if (match.is_inlier == 0) continue;
      auto& link = found.emplace_back(match.first.pixel(), match.second.pixel());
      if (pair.first != frames[from].number) std::swap(link.first, link.second);
    }
  }
  return found;
}

QImage readFrameImage(const std::filesystem::path& file, int longest_side) {
  try {
    const cv::Mat rgb = mosaic::readImage(file, mosaic::Colour::kRgb, longest_side).pixels;
    return QImage(rgb.data, rgb.cols, rgb.rows, static_cast<qsizetype>(rgb.step), QImage::Format_RGB888)
        .convertToFormat(QImage::Format_RGB32);
  } catch (const InputError& error) {
    app::logCause("A frame is not shown", error);
    return {};
  }
}

FramePicture pictureOf(const app::Solution& solution, int frame) {
  constexpr int kSmallSide = 700;
  const app::FrameResult& result = solution.frames[frame];
  FramePicture picture{frame, toQt(result.name), result.camera, result.world_from_camera,
                       readFrameImage(result.file, mosaic::kWorkingSide)};
  picture.shutter = result.shutter;
  picture.small = picture.image.width() <= kSmallSide
                      ? picture.image
                      : picture.image.scaledToWidth(kSmallSide, Qt::SmoothTransformation);
  return picture;
}

std::vector<Vector2d> epipolarCurve(const FramePicture& from, const Vector2d& pixel, const FramePicture& to) {
  constexpr int kSteps = 24;  // Either side of the point nearest to the axis.
  if (!from.world_from_camera || !to.world_from_camera) return {};
  const nav::Ray ray = nav::PosedCamera{from.camera, *from.world_from_camera, from.shutter}.ray(pixel);
  const Vector3d normal =
      to.world_from_camera->rotation.conjugate() * (ray.origin - to.world_from_camera->position).cross(ray.direction);
  if (normal.head<2>().norm() < 1e-6) return {};
  const Vector2d nearest = -normal.z() * normal.head<2>() / normal.head<2>().squaredNorm();
  const Vector2d step = normal.head<2>().unitOrthogonal() * 0.7 * to.camera.diagonal() / to.camera.fx / kSteps;
  std::vector<Vector2d> curve;
  for (int i = -kSteps; i <= kSteps; ++i) {
    // The rolling shutter shift depends on depth. Use the depth at which this direction meets the ray, or else a
    // distant one.
    const Vector3d direction = (nearest + i * step).homogeneous();
    const Vector3d across = (to.world_from_camera->rotation.conjugate() * ray.direction).cross(direction);
    const double depth = -normal.squaredNorm() / across.dot(normal);
    if (const auto seen = to.shutter.project(to.camera, direction * (depth > 0 && depth < 1e9 ? depth : 1e9)))
      curve.push_back(*seen);
  }
  return curve;
}

}  // namespace triptych::ui
