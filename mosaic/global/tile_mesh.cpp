#include "mosaic/global/tile_mesh.h"

#include "mosaic/dense/local_grid.h"

namespace triptych::mosaic {
namespace {

using Warp = TileMesh::Warp;
constexpr int kClaim = TileMesh::kClaim;
constexpr int kGains = TileMesh::kGains;

/// A candidate view, whose claims still hold its merits.
struct Offer {
  TileMesh::View view;
  std::vector<Eigen::Array3f> colours;  ///< Blurred, and with its gains.
};

Offer offerOf(const MosaicScene& scene, const Exposures& exposures, int frame, const TileMesh& mesh) {
  constexpr float kNowhere = std::numeric_limits<float>::quiet_NaN();
  const MosaicScene::Viewer viewer = scene.viewer(frame);
  Offer offer{
      {frame, std::vector(mesh.points.size(), Warp{kNowhere, kNowhere, 0, 1, 1, 1, 0, 0}), {}, viewer.visibility},
      std::vector<Eigen::Array3f>(mesh.points.size(), Eigen::Array3f::Zero())};
  const nav::Camera& camera = scene.frames()[frame].camera;
  for (std::size_t node = 0; node < mesh.points.size(); ++node) {
    const auto sight = mesh.points[node] ? viewer.sightOf(*mesh.points[node]) : std::nullopt;
    if (!sight) continue;
    Warp& warp = offer.view.warps[node];
    warp.head<2>() = sight->pixel.cast<float>();
    if (!camera.contains(sight->pixel, 0.1 * camera.diagonal())) continue;
    warp.segment<4>(kClaim) << static_cast<float>(exposures.meritOf(frame, *sight)), exposures.gainOf(frame, *sight);
    offer.colours[node] = warp.segment<3>(kGains) * Thumbnail::at<3>(viewer.thumbnail->blur, sight->pixel);
  }
  return offer;
}

/// The blend's lowest band: remaining differences in brightness and colour fade across the frames' whole overlap.
void evenOut(std::span<Offer> offers, std::size_t node) {
  constexpr float kDarkLevel = 8;    // Keeps the gain of near-black ground sane.
  constexpr float kMostGain = 1.2F;  // A larger difference is not exposure but parallax, as around a tree.
  float total = 0;
  Eigen::Array3f colour = Eigen::Array3f::Zero();
  for (const Offer& offer : offers) {
    total += offer.view.warps[node][kClaim];
    colour += offer.view.warps[node][kClaim] * offer.colours[node];
  }
  for (Offer& offer : total > 0 ? offers : offers.first(0))
    offer.view.warps[node].segment<3>(kGains) *=
        ((colour / total + kDarkLevel) / (offer.colours[node] + kDarkLevel)).max(1 / kMostGain).min(kMostGain);
}

/// Sets a node's claims by bilinear weights from the four seam cells around it. The best view also gets a slight claim,
/// to cover ground that those cells' frames do not. So do the next best, until one sees all the ground within
/// `reach_m`.
void claim(std::span<Offer> offers, const TileMesh& mesh, std::size_t node, const Seams& seams, const cv::Point& pixel,
           double reach_m) {
  constexpr float kSlight = 1e-3F;
  constexpr int kMostSpares = 5;
  const Eigen::Array2f place = Eigen::Array2f(pixel.x, pixel.y) / seams.cellSide() - 0.5F;
  const Eigen::Array2f part = place - place.floor();
  std::array<std::pair<int, float>, 4> shares;
  for (int i = 0; i < 4; ++i) {
    shares[i] = {seams.frameAt(cv::Point(cvFloor(place.x()) + i % 2, cvFloor(place.y()) + i / 2)),
                 (i % 2 == 1 ? part.x() : 1 - part.x()) * (i / 2 == 1 ? part.y() : 1 - part.y())};
  }
  std::vector<std::pair<float, TileMesh::View*>> by_merit;
  for (Offer& offer : offers) {
    if (const float merit = std::exchange(offer.view.warps[node][kClaim], 0); merit > 0)
      by_merit.emplace_back(-merit, &offer.view);
  }
  std::ranges::sort(by_merit);
  int spares = 0;
  for (const auto& [merit, view] : by_merit) {
    float& own = view->warps[node][kClaim];
    for (const auto& [frame, share] : shares) own += frame == view->frame ? share : 0;
    if (spares == kMostSpares) continue;
    own += kSlight * merit / by_merit[0].first;
    spares = view->visibility && view->visibility->hidesNear(*mesh.points[node], reach_m) ? spares + 1 : kMostSpares;
  }
}

/// A dense surface has a height everywhere, so every node has a point.
cv::Mat1f risesOver(const MosaicScene& scene, const TileMesh& mesh) {
  const DenseSurface& surface = *scene.dense();
  const Eigen::Affine3d grid_from_world =
      gridFromWorldNear(scene.world(), surface.grid(), mesh.points[mesh.points.size() / 2].value());
  const int stride = std::max(cvFloor(scene.gsd() / surface.spacing()), 1);
  std::vector<Eigen::Array3f> nodes;
  Eigen::AlignedBox2d box;
  for (const std::optional<Vector3d>& point : mesh.points)
    box.extend((grid_from_world * point.value()).head<2>() / stride);
  const cv::Rect cells(cv::Point(cvFloor(box.min().x()) - 1, cvFloor(box.min().y()) - 1),
                       cv::Point(cvCeil(box.max().x()) + 2, cvCeil(box.max().y()) + 2));
  for (const std::optional<Vector3d>& point : mesh.points)
    nodes.emplace_back(
        ((grid_from_world * *point).array() / Eigen::Array3d(stride, stride, 1) - Eigen::Array3d(cells.x, cells.y, 0))
            .cast<float>());
  const cv::Mat1f heights = surface.over(cells, stride).heights;
  const auto share = [&](int pixel) {
    return (static_cast<float>(pixel % mesh.step) + 0.5F) / static_cast<float>(mesh.step);
  };
  cv::Mat1f rises((mesh.nodes - cv::Size(1, 1)) * mesh.step);
  for (int y = 0; y < rises.rows; ++y) {
    for (int begin = 0; begin < rises.cols; begin += mesh.step) {
      const Eigen::Array3f* top = &nodes[y / mesh.step * mesh.nodes.width + begin / mesh.step];
      const Eigen::Array3f left = top[0] + share(y) * (top[mesh.nodes.width] - top[0]);
      const Eigen::Array3f along = top[1] + share(y) * (top[mesh.nodes.width + 1] - top[1]) - left;
      for (int x = 0; x < mesh.step; ++x) {
        const Eigen::Array3f at = left + (static_cast<float>(x) + 0.5F) / static_cast<float>(mesh.step) * along;
        const Eigen::Array2i cell = at.head<2>().cast<int>();
        const float* above = &heights(cell.y(), cell.x());
        const Eigen::Array2f part = at.head<2>() - cell.cast<float>();
        rises(y, begin + x) = heightBetween({above[0], above[1], above[cells.width], above[cells.width + 1]}, part.x(),
                                            part.y(), surface.wallHeight()) -
                              at.z();
      }
    }
  }
  return rises;
}

void addLeans(const PlacedFrame& frame, const TileMesh& mesh, TileMesh::View& view) {
  const nav::PosedCamera posed{frame.camera, frame.world_from_camera, frame.shutter};
  const double step_m = frame.groundResolution();
  for (std::size_t node = 0; node < mesh.points.size(); ++node) {
    if (const auto pixel = posed.project(mesh.points[node].value() - 10 * step_m * Vector3d::UnitZ()))
      view.warps[node].tail<2>() =
          (pixel->array().cast<float>() - view.warps[node].head<2>()) / static_cast<float>(10 * step_m);
  }
}

}  // namespace

Vector3d TileMesh::pointIn(const cv::Point& cell, double across, double down) const {
  const std::optional<Vector3d>* top = &points[cell.y * nodes.width + cell.x];
  return (1 - down) * ((1 - across) * *top[0] + across * *top[1]) +
         down * ((1 - across) * *top[nodes.width] + across * *top[nodes.width + 1]);
}

TileMesh::TileMesh(const MosaicScene& scene, const Exposures& exposures, const Seams& seams, const cv::Rect& area,
                   int cell_side, std::span<const int> nearby)
    : step(cell_side), nodes(area.size() / step + cv::Size(1, 1)), overlap(nodes, 0) {
  const auto nodeAt = [&](int node) { return cv::Point(node % nodes.width, node / nodes.width); };
  for (int node = 0; node < nodes.area(); ++node) {
    const cv::Point pixel = area.tl() + step * nodeAt(node);
    points.push_back(scene.groundAt({pixel.x, pixel.y}));
  }
  std::vector<Offer> offers;
  for (const int frame : nearby) offers.push_back(offerOf(scene, exposures, frame, *this));
  for (int node = 0; node < nodes.area() && !offers.empty(); ++node) {
    overlap(nodeAt(node)) = static_cast<float>(
        std::ranges::count_if(offers, [&](const Offer& offer) { return offer.view.warps[node][kClaim] > 0; }));
    evenOut(offers, node);
    claim(offers, *this, node, seams, area.tl() + step * nodeAt(node), step * scene.gsd());
  }
  for (Offer& offer : offers) {
    View& view = offer.view;
    for (int node = 0; node < nodes.area(); ++node) {
      if (view.warps[node][kClaim] > 0) view.claimed |= cv::Rect(nodeAt(node) - cv::Point(1, 1), cv::Size(2, 2));
    }
    if (view.claimed.empty()) continue;
    if (view.visibility) addLeans(scene.frames()[view.frame], *this, view);
    views.push_back(std::move(view));
  }
  if (scene.dense() != nullptr && !views.empty()) rises = risesOver(scene, *this);
}

}  // namespace triptych::mosaic
