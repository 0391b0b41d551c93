#include "mosaic/global/tile_painter.h"

#include <bit>

#include <opencv2/imgproc.hpp>

namespace triptych::mosaic {
namespace {

constexpr float kNowhere = std::numeric_limits<float>::quiet_NaN();
constexpr float kFaintestWeight = 0.004F;

/// What is interpolated across the mesh for one frame: its pixel, its weight, and a gain for each colour.
using Warp = Eigen::Array<float, 6, 1>;
constexpr int kWeight = 2;

/// The longer side at which a frame has about the grid's resolution.
int neededSide(const PlacedFrame& frame, double gsd_m) {
  constexpr double kSpare = 1.3;
  const double share = std::min(1.0, kSpare * frame.groundResolution() / gsd_m);
  return std::max(8, static_cast<int>(share * std::max(frame.camera.width, frame.camera.height)));
}

int meshStep(std::span<const PlacedFrame> frames, double gsd_m) {
  constexpr int kNodesAcrossFrame = 24;
  int step = 8;
  for (const PlacedFrame& frame : frames) step = std::min(step, neededSide(frame, gsd_m) / kNodesAcrossFrame);
  return static_cast<int>(std::bit_floor(static_cast<unsigned>(std::max(step, 1))));
}

std::size_t imagesToHold(std::span<const PlacedFrame> frames, double gsd_m) {
  constexpr double kBudgetBytes = 600e6;
  double largest = 1;
  for (const PlacedFrame& frame : frames) largest = std::max(largest, 3 * 0.75 * square(neededSide(frame, gsd_m)));
  return static_cast<std::size_t>(std::clamp(kBudgetBytes / largest, 4.0, 200.0));
}

Image readBlur(const std::filesystem::path& file) {
  Image image = readImage(file, Colour::kRgb, 64);
  image.pixels.convertTo(image.pixels, CV_32F);
  cv::GaussianBlur(image.pixels, image.pixels, {}, 2, 2, cv::BORDER_REFLECT);
  return image;
}

Eigen::Array3f colourAt(const Image& blur, const Vector2d& full_pixel) {
  const auto split = [&](double full, int size) {
    const double at = std::clamp(blur.fromFull(full), 0.0, size - 1.0);
    return std::tuple(static_cast<int>(at), std::min(static_cast<int>(at) + 1, size - 1),
                      static_cast<float>(at - std::floor(at)));
  };
  const auto [left, right, across] = split(full_pixel.x(), blur.pixels.cols);
  const auto [top, bottom, down] = split(full_pixel.y(), blur.pixels.rows);
  const auto at = [&](int row, int column) { return Eigen::Array3f(blur.pixels.ptr<float>(row, column)); };
  return (1 - down) * ((1 - across) * at(top, left) + across * at(top, right)) +
         down * ((1 - across) * at(bottom, left) + across * at(bottom, right));
}

/// One in the middle of a frame, falling to zero at its edge.
double centrality(const nav::Camera& camera, const Vector2d& pixel) {
  const Eigen::Array2d offset = 2 * (pixel - camera.centre()).array() / Eigen::Array2d(camera.width, camera.height);
  return (1 - offset.square()).max(0).prod();
}

}  // namespace

/// Ground points at the corners of square cells of pixels, row by row.
struct TilePainter::Mesh {
  cv::Size nodes;
  std::vector<std::optional<Vector3d>> points;
};

struct TilePainter::FrameMesh {
  int frame = 0;
  std::vector<Warp> warps;  ///< Until `weigh`, with the view's merit as its weight and its blurred colour as its gain.
};

TilePainter::TilePainter(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
                         const terrain::MapGrid& grid, double gsd_m)
    : world_(world),
      ground_(ground),
      frames_(frames),
      grid_(grid),
      gsd_m_(gsd_m),
      step_(meshStep(frames, gsd_m)),
      images_(imagesToHold(frames, gsd_m)),
      blurs_(2000) {}

cv::Mat TilePainter::paint(const cv::Rect& area, std::span<const int> nearby) const {
  const Mesh mesh = meshOver(area);
  std::vector<FrameMesh> views;
  for (const int frame : nearby) views.push_back(viewFrom(frame, mesh));
  weigh(views);
  cv::Mat4f sums((mesh.nodes - cv::Size(1, 1)) * step_, cv::Vec4f());
  for (const FrameMesh& view : views) accumulate(view, mesh, sums);

  cv::Mat4b tile(area.size(), cv::Vec4b());
  for (int row = 0; row < tile.rows; ++row) {
    for (int column = 0; column < tile.cols; ++column) {
      const cv::Vec4f& sum = sums(row, column);
      if (sum[3] > 0) tile(row, column) = sum * (255 / sum[3]);
    }
  }
  return tile;
}

TilePainter::Mesh TilePainter::meshOver(const cv::Rect& area) const {
  Mesh mesh{{(area.width + step_ - 1) / step_ + 1, (area.height + step_ - 1) / step_ + 1}};
  for (int row = 0; row < mesh.nodes.height; ++row) {
    for (int column = 0; column < mesh.nodes.width; ++column) {
      const auto place = grid_.crs.toGeodetic(grid_.toMap({area.x + column * step_ - 0.5, area.y + row * step_ - 0.5}));
      const auto height = place ? ground_.heightAt(*place) : std::nullopt;
      mesh.points.push_back(height ? std::optional(world_.toWorld({place->lat_deg, place->lon_deg, *height}))
                                   : std::nullopt);
    }
  }
  return mesh;
}

TilePainter::FrameMesh TilePainter::viewFrom(int frame, const Mesh& mesh) const {
  constexpr double kUnmatchedMerit = 0.02;
  const PlacedFrame& placed = frames_[frame];
  const nav::Pose camera_from_world = placed.world_from_camera.inverse();
  const Vector3d down = world_.worldFromNed(placed.world_from_camera.position) * Vector3d::UnitZ();
  const auto blur = blurs_.get(frame, [&] { return readBlur(placed.file); });

  const auto hidden = hidden_.get(frame, [&] { return HiddenGround(world_, ground_, placed); });
  FrameMesh view{frame, std::vector<Warp>(mesh.points.size(), Warp{kNowhere, kNowhere, 0, 1, 1, 1})};
  for (std::size_t node = 0; node < mesh.points.size(); ++node) {
    if (!mesh.points[node]) continue;
    const Vector3d& point = *mesh.points[node];
    const auto pixel = placed.camera.project(camera_from_world * point);
    const double steepness = down.dot((point - placed.world_from_camera.position).normalized());
    if (!pixel || steepness < std::cos(kSteepestView) || hidden->hides(point)) continue;
    const double merit = centrality(placed.camera, *pixel) * square(steepness - std::cos(kSteepestView)) *
                         (placed.is_matched ? 1 : kUnmatchedMerit);
    view.warps[node] << pixel->cast<float>(), static_cast<float>(merit), colourAt(*blur, *pixel);
  }
  return view;
}

void TilePainter::weigh(std::span<FrameMesh> views) {
  constexpr float kSharpness = 64;
  constexpr float kDarkLevel = 8;  // Keeps the gain of near-black ground sane.
  for (std::size_t node = 0; !views.empty() && node < views.front().warps.size(); ++node) {
    float best = 0;
    float total = 0;
    Eigen::Array3f colour = Eigen::Array3f::Zero();
    for (const FrameMesh& view : views) {
      const Warp& warp = view.warps[node];
      best = std::max(best, warp[kWeight]);
      total += warp[kWeight];
      colour += warp[kWeight] * warp.tail<3>();
    }
    for (FrameMesh& view : views) {
      Warp& warp = view.warps[node];
      if (best == 0) {
        warp.tail<3>().setOnes();
        continue;
      }
      warp[kWeight] = warp[kWeight] > 0.8F * best ? std::pow(warp[kWeight] / best, kSharpness) : 0;
      warp.tail<3>() = (colour / total + kDarkLevel) / (warp.tail<3>() + kDarkLevel);
    }
  }
}

/// Adds a frame's weighted colours, from 0 to 1, and its weights.
void TilePainter::accumulate(const FrameMesh& view, const Mesh& mesh, cv::Mat4f& sums) const {
  const auto warpAt = [&](int row, int column) -> const Warp& { return view.warps[row * mesh.nodes.width + column]; };
  cv::Rect cells;
  for (int row = 0; row < mesh.nodes.height; ++row) {
    for (int column = 0; column < mesh.nodes.width; ++column) {
      if (warpAt(row, column)[kWeight] > kFaintestWeight) cells |= cv::Rect(column - 1, row - 1, 2, 2);
    }
  }
  cells &= cv::Rect({}, mesh.nodes - cv::Size(1, 1));
  if (cells.empty()) return;

  const PlacedFrame& placed = frames_[view.frame];
  const auto image =
      images_.get(view.frame, [&] { return readImage(placed.file, Colour::kRgb, neededSide(placed, gsd_m_)); });
  const cv::Rect area(cells.tl() * step_, cells.size() * step_);
  const auto share = [&](int pixel) { return (static_cast<float>(pixel % step_) + 0.5F) / static_cast<float>(step_); };
  cv::Mat2f sources(area.size(), cv::Vec2f());
  cv::Mat4f factors(area.size(), cv::Vec4f());
  for (int y = 0; y < area.height; ++y) {
    const int row = cells.y + y / step_;
    for (int column = cells.x; column < cells.br().x; ++column) {
      const Warp left = warpAt(row, column) + share(y) * (warpAt(row + 1, column) - warpAt(row, column));
      const Warp right = warpAt(row, column + 1) + share(y) * (warpAt(row + 1, column + 1) - warpAt(row, column + 1));
      for (int x = (column - cells.x) * step_; x < (column - cells.x + 1) * step_; ++x) {
        const Warp warp = left + share(x) * (right - left);
        if (!placed.camera.contains(warp.head<2>().cast<double>())) continue;
        sources(y, x) = cv::Vec2d(image->fromFull(warp[0]), image->fromFull(warp[1]));
        factors(y, x) = cv::Vec4f(warp[3] / 255, warp[4] / 255, warp[5] / 255, 1) * (warp[kWeight] + 1e-6F);
      }
    }
  }
  cv::Mat colours;
  cv::remap(image->pixels, colours, sources, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
  for (int y = 0; y < area.height; ++y) {
    for (int x = 0; x < area.width; ++x) {
      const cv::Vec3f colour = colours.at<cv::Vec3b>(y, x);
      sums(area.y + y, area.x + x) += factors(y, x).mul({colour[0], colour[1], colour[2], 1});
    }
  }
}

}  // namespace triptych::mosaic
