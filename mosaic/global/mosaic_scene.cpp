#include "mosaic/global/mosaic_scene.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/image/frame_mask.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

Image reduced(const cv::Mat& pixels, const Image& source, int longest_side) {
  const double factor = std::max(1.0, std::min<double>(1.0 * std::max(pixels.cols, pixels.rows) / longest_side,
                                                       std::min(pixels.cols, pixels.rows)));
  Image image{{}, source.full_size, source.reduction * factor};
  cv::resize(pixels, image.pixels, {}, 1 / factor, 1 / factor, cv::INTER_AREA);
  image.pixels.convertTo(image.pixels, CV_32F);
  return image;
}

/// Detail is measured above the finest scale, where a noisy frame would pass for a sharp one.
Glance glanceAt(const std::filesystem::path& file, int needed_side) {
  constexpr int kSmallSide = 160;
  constexpr int kBlurSide = 64;
  const Image image =
      readImage(file, Colour::kRgb, std::max({needed_side / 2, std::min(needed_side, 1000), kSmallSide}));
  cv::Mat detail;
  cv::Mat grey;
  cv::cvtColor(image.pixels, grey, cv::COLOR_RGB2GRAY);
  cv::Laplacian(grey, detail, CV_16S, 5);
  const Image small = reduced(image.pixels, image, kSmallSide);
  Image blur = reduced(image.pixels, image, kBlurSide);
  cv::merge(std::vector{blur.pixels, reduced(cv::abs(detail), image, kBlurSide).pixels}, blur.pixels);
  cv::GaussianBlur(blur.pixels, blur.pixels, {}, 2, 2, cv::BORDER_REFLECT);
  return {small, blur};
}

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
  if (!pixel || direction.z() < std::cos(kSteepestView) || hidden_->hides(point)) return std::nullopt;
  constexpr double kFadeShare = 0.1;  // Of the frame, over which the merit falls towards its mask.
  const double clearness =
      frame_->mask ? std::min(frame_->mask->clearance(*pixel) / (kFadeShare * frame_->camera.diagonal()), 1.0) : 1;
  const double fineness = std::min(gsd_m_ * frame_->camera.fx / in_camera.z(), 1.0);
  return Sight{*pixel, direction.head<2>(),
               centrality(frame_->camera, *pixel) * square(square(direction.z() - std::cos(kSteepestView))) *
                   square(fineness) * clearness * (frame_->is_matched ? 1 : kUnmatchedMerit)};
}

MosaicScene::MosaicScene(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
                         const terrain::MapGrid& grid, double gsd_m, std::vector<cv::Rect> boxes)
    : world_(world), ground_(ground), frames_(frames), grid_(grid), gsd_m_(gsd_m), boxes_(std::move(boxes)) {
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
  const auto place = grid_.crs.toGeodetic(grid_.toMap(pixel.array() - 0.5));
  const auto height = place ? ground_.heightAt(*place) : std::nullopt;
  return height ? std::optional(world_.toWorld({place->lat_deg, place->lon_deg, *height})) : std::nullopt;
}

MosaicScene::Viewer MosaicScene::viewer(int frame) const {
  const PlacedFrame& placed = frames_[frame];
  Viewer viewer;
  viewer.glance = glances_.get(frame, [&] { return glanceAt(placed.file, neededSide(frame)); });
  viewer.frame_ = &placed;
  viewer.hidden_ = hidden_.get(frame, [&] { return HiddenGround(world_, ground_, placed); });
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
