#include "mosaic/global/mosaic_scene.h"

#include "mosaic/global/mosaic_grid.h"
#include "mosaic/image/frame_mask.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

/// One in the middle of a frame, falling to zero at its edge.
double centrality(const nav::Camera& camera, const Vector2d& pixel) {
  const Eigen::Array2d offset = 2 * (pixel - camera.centre()).array() / Eigen::Array2d(camera.width, camera.height);
  return (1 - offset.square()).max(0).prod();
}

/// Interleaves the bits of the two.
std::uint64_t zOrder(unsigned column, unsigned row) {
  std::uint64_t order = 0;
  for (unsigned bit = 0; bit < 16; ++bit) order |= (((column >> bit) & 1U) | ((row >> bit) & 1U) << 1U) << (2 * bit);
  return order;
}

}  // namespace

std::optional<Sight> MosaicScene::Viewer::sightOf(const Vector3d& point) const {
  constexpr double kUnmatchedMerit = 0.02;
  const Vector3d in_camera = camera_from_world_ * point;
  const auto pixel = frame_->shutter.project(frame_->camera, in_camera);
  const Vector3d direction = ned_from_world_ * (point - frame_->world_from_camera.position).normalized();
  if (!pixel || direction.z() < std::cos(kSteepestView) || (hidden_ && hidden_->hides(point))) return std::nullopt;
  constexpr double kFadeShare = 0.1;  // Of the frame, over which the merit falls towards its mask.
  const double clearness =
      frame_->mask ? std::min(frame_->mask->clearance(*pixel) / (kFadeShare * frame_->camera.diagonal()), 1.0) : 1;
  const double fineness = std::min(gsd_m_ * frame_->camera.fx / in_camera.z(), 1.0);
  return Sight{*pixel, direction.head<2>(),
               centrality(frame_->camera, *pixel) * square(square(direction.z() - std::cos(kSteepestView))) *
                   square(fineness) * clearness * (frame_->is_matched ? 1 : kUnmatchedMerit),
               visibility && visibility->hides(visibility->cellOf(point), Visibility::Hiding::kPerhaps)};
}

MosaicScene::MosaicScene(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
                         const terrain::MapGrid& grid, double gsd_m, std::vector<cv::Rect> boxes,
                         CheckpointStore checkpoints)
    : world_(world),
      ground_(ground),
      frames_(frames),
      grid_(grid),
      gsd_m_(gsd_m),
      boxes_(std::move(boxes)),
      checkpoints_(std::move(checkpoints)),
      is_open_(frames.size()) {
  std::vector<double> sides;
  for (const PlacedFrame& frame : frames)
    sides.push_back(std::max(frame.camera.width, frame.camera.height) * frame.groundResolution() / gsd_m);
  frame_side_ = static_cast<int>(std::clamp(nav::median(std::move(sides)), 1.0, 1e6));
}

int MosaicScene::neededSide(int frame) const {
  constexpr double kSpare = 1.3;
  const PlacedFrame& placed = frames_[frame];
  const double share = std::min(1.0, kSpare * placed.groundResolution() / gsd_m_);
  return std::max(8, static_cast<int>(share * std::max(placed.camera.width, placed.camera.height)));
}

std::optional<Vector3d> MosaicScene::groundAt(const Vector2d& pixel) const {
  return groundUnder(world_, ground_, grid_, pixel.array() - 0.5);
}

MosaicScene::Viewer MosaicScene::viewer(int frame) const {
  const PlacedFrame& placed = frames_[frame];
  Viewer viewer;
  viewer.thumbnail = thumbnails_.get(frame, [&] {
    return frames_.size() > kFramesHeld
               ? thumbnailOf(placed.file, neededSide(frame), checkpoints_, std::to_string(frame))
               : thumbnailOf(placed.file, neededSide(frame));
  });
  viewer.frame_ = &placed;
  if (dense() != nullptr) {
    viewer.visibility = visibilities_.get(frame, [&] { return Visibility(world_, *dense(), placed); });
  } else if (!is_open_[frame]) {
    const auto hidden = hidden_.get(frame, [&] { return HiddenGround(world_, ground_, placed); });
    is_open_[frame] = hidden->isOpen();
    if (!hidden->isOpen()) viewer.hidden_ = hidden;
  }
  viewer.camera_from_world_ = placed.world_from_camera.inverse();
  viewer.ned_from_world_ = world_.worldFromNed(placed.world_from_camera.position).conjugate().toRotationMatrix();
  viewer.gsd_m_ = gsd_m_;
  return viewer;
}

std::vector<MosaicScene::Square> MosaicScene::inZOrder(const Squares& squares) {
  std::vector<Square> order;
  for (const auto& entry : squares) order.push_back(entry.first);
  std::ranges::sort(order, {}, [](const Square& square) { return zOrder(square.first, square.second); });
  return order;
}

MosaicScene::Squares MosaicScene::squares(int side, int margin) const {
  Squares found;
  for (int frame = 0; frame < std::ssize(boxes_); ++frame) {
    const cv::Rect box = (boxes_[frame] + cv::Size(2 * margin, 2 * margin) - cv::Point(margin, margin)) &
                         cv::Rect(0, 0, grid_.width, grid_.height);
    for (int row = box.y / side; !boxes_[frame].empty() && row * side < box.br().y; ++row) {
      for (int column = box.x / side; column * side < box.br().x; ++column) found[{column, row}].push_back(frame);
    }
  }
  return found;
}

}  // namespace triptych::mosaic
