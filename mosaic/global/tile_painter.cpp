#include "mosaic/global/tile_painter.h"

#include <bit>
#include <cfloat>
#include <utility>

#include <opencv2/imgproc.hpp>

#include "mosaic/global/band_blender.h"
#include "mosaic/global/cell_sources.h"
#include "mosaic/image/cubic_warp.h"
#include "nav/geometry/rotation.h"

namespace triptych::mosaic {
namespace {

int meshStep(const MosaicScene& scene) {
  constexpr int kNodesAcrossFrame = 24;
  int step = 8;
  for (int frame = 0; frame < std::ssize(scene.frames()); ++frame)
    step = std::min(step, scene.neededSide(frame) / kNodesAcrossFrame);
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(std::max(step, 1))));
}

std::size_t imagesToHold(const MosaicScene& scene) {
  constexpr double kBudgetBytes = 600e6;
  double largest = 1;
  for (int frame = 0; frame < std::ssize(scene.frames()); ++frame)
    largest = std::max(largest, 3 * 0.75 * square(scene.neededSide(frame)));
  return static_cast<std::size_t>(std::clamp(kBudgetBytes / largest, 4.0, 200.0));
}

/// The RMS horizontal error (m) of a point that a frame paints, from the errors of its pose and of the ground's height.
double sigmaAt(const PlacedFrame& frame, const Vector3d& point, double ground_sigma_m) {
  const Vector3d arm = point - frame.world_from_camera.position;
  Eigen::Matrix<double, 2, 3> aside;
  aside << Matrix2d::Identity(), -arm.head<2>() / arm.z();
  Eigen::Matrix<double, 2, 6> by_pose;
  by_pose << aside, -aside * nav::skew(arm);
  return std::sqrt((by_pose * frame.covariance * by_pose.transpose()).trace() +
                   square(ground_sigma_m) * aside.col(2).squaredNorm());
}

cv::Mat withAlpha(const cv::Mat3f& picture, const cv::Mat& is_painted, Samples samples) {
  std::vector<cv::Mat> bands{picture, {}};
  if (samples != Samples::kPicture) cv::extractChannel(picture, bands[0] = cv::Mat(), 0);
  bands[0].convertTo(bands[0], std::array{CV_8U, CV_16U, CV_32F}.at(static_cast<std::size_t>(samples)));
  is_painted.convertTo(bands[1], bands[0].depth(), samples == Samples::kWords ? 257 : 1);
  cv::Mat pixels;
  cv::merge(bands, pixels);
  pixels.setTo(0, ~is_painted);
  return pixels;
}

}  // namespace

/// One frame, warped onto a part of the tile and its margin.
struct TilePainter::Patch {
  cv::Rect area;
  cv::Mat3f colours;
  cv::Mat1f claims;  ///< Negative beyond the frame.
};

TilePainter::TilePainter(const MosaicScene& scene, const Exposures& exposures, const Seams& seams,
                         double ground_sigma_m, double lone_sigma_m)
    : scene_(scene),
      exposures_(exposures),
      seams_(seams),
      ground_sigma_m_(ground_sigma_m),
      lone_sigma_m_(std::max(lone_sigma_m, ground_sigma_m)),
      samples_(scene.frames().front().samples),
      levels_(scene.frameSide() > 1500 ? 4 : 3),
      margin_(BandBlender::reachOf(levels_)),
      step_(meshStep(scene)),
      images_(imagesToHold(scene)) {}

PaintedTile TilePainter::paint(const cv::Rect& area, std::span<const int> nearby) const {
  const cv::Point margin(margin_, margin_);
  const cv::Rect padded(area.tl() - margin,
                        (cv::Size((area.width - 1) / margin_, (area.height - 1) / margin_) + cv::Size(3, 3)) * margin_);
  const TileMesh mesh(scene_, exposures_, seams_, padded, step_, nearby);
  std::vector<Patch> patches;
  cv::Mat1i owners(padded.size(), -1);
  cv::Mat1f strongest(padded.size(), 0);
  cv::Mat3f picture(padded.size(), cv::Vec3f());
  for (const TileMesh::View& view : mesh.views) {
    const Patch& patch = patches.emplace_back(patchOf(mesh, view));
    const cv::Mat wins = patch.claims > strongest(patch.area);
    patch.claims.copyTo(strongest(patch.area), wins);
    patch.colours.copyTo(picture(patch.area), wins);
    owners(patch.area).setTo(static_cast<int>(patches.size()) - 1, wins);
  }
  if (samples_ == Samples::kPicture && patches.size() > 1) blend(patches, owners, picture);
  const cv::Rect own(margin, area.size());
  PaintedTile tile{withAlpha(picture(own), owners(own) >= 0, samples_)};
  describe(mesh, owners(own), tile);
  return tile;
}

TilePainter::Patch TilePainter::patchOf(const TileMesh& mesh, const TileMesh::View& view) const {
  const int grain = 1 << levels_;
  const cv::Point first = step_ * view.claimed.tl() - cv::Point(margin_, margin_);
  const cv::Point last = step_ * view.claimed.br() + cv::Point(margin_ + grain - 1, margin_ + grain - 1);
  const cv::Rect area =
      cv::Rect(cv::Point(first.x & -grain, first.y & -grain), cv::Point(last.x & -grain, last.y & -grain)) &
      cv::Rect({}, (mesh.nodes - cv::Size(1, 1)) * step_);
  const PlacedFrame& placed = scene_.frames()[view.frame];
  const auto image = images_.get(view.frame, [&] {
    return readImage(placed.file, samples_ == Samples::kPicture ? Colour::kRgb : Colour::kValues,
                     scene_.neededSide(view.frame));
  });
  const auto [sources, gains, claims] = sourcesOf(mesh, view, placed, image->reduction, area, margin_);
  Patch patch{area, gains, claims};
  if (samples_ != Samples::kPicture) {
    cv::Mat warped;  // A cubic overshoots, and would give values that no frame holds.
    cv::remap(image->pixels, warped, sources, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    cv::cvtColor(cv::Mat1f(warped), patch.colours, cv::COLOR_GRAY2RGB);
    patch.claims.setTo(-1, ~(cv::abs(cv::Mat1f(warped)) <= FLT_MAX));  // A frame has NaN where it has no value.
  } else {
    multiplyByWarped(image->pixels, sources, patch.colours);
  }
  return patch;
}

void TilePainter::blend(const std::vector<Patch>& patches, const cv::Mat1i& owners, cv::Mat3f& picture) const {
  BandBlender blender(picture.size(), levels_);
  for (int i = 0; i < std::ssize(patches); ++i) {
    const Patch& patch = patches[i];
    cv::Mat3f difference(patch.area.size(), cv::Vec3f());
    cv::subtract(patch.colours, picture(patch.area), difference, patch.claims > kHiddenClaim);
    cv::Mat1f mask;
    cv::Mat(owners(patch.area) == i).convertTo(mask, CV_32F, 1.0 / 255);
    blender.add(patch.area.tl(), difference, mask);
  }
  picture += blender.correction();
}

void TilePainter::describe(const TileMesh& mesh, const cv::Mat1i& owners, PaintedTile& tile) const {
  for (cv::Mat1f* layer : {&tile.source, &tile.overlap, &tile.sigma_m}) *layer = cv::Mat1f(owners.size(), 0);
  for (int y = 0; y < owners.rows; ++y) {
    std::pair<int, int> last{-1, -1};
    float sigma_m = 0;
    for (int x = 0; x < owners.cols; ++x) {
      if (owners(y, x) < 0) continue;
      const cv::Point node((x + margin_ + step_ / 2) / step_, (y + margin_ + step_ / 2) / step_);
      const PlacedFrame& frame = scene_.frames()[mesh.views[owners(y, x)].frame];
      if (const std::pair now(owners(y, x), node.x); std::exchange(last, now) != now)
        sigma_m = static_cast<float>(sigmaAt(frame, mesh.points[node.y * mesh.nodes.width + node.x].value(),
                                             mesh.overlap(node) > 1 ? ground_sigma_m_ : lone_sigma_m_));
      tile.source(y, x) = static_cast<float>(frame.sourceNumber());
      tile.overlap(y, x) = std::max(mesh.overlap(node), 1.0F);
      tile.sigma_m(y, x) = sigma_m;
    }
  }
}

}  // namespace triptych::mosaic
