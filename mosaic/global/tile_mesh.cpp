#include "mosaic/global/tile_mesh.h"

namespace triptych::mosaic {
namespace {

using Warp = TileMesh::Warp;
constexpr int kClaim = TileMesh::kClaim;

/// A candidate view, whose claims still hold its merits.
struct Offer {
  TileMesh::View view;
  std::vector<Eigen::Array3f> colours;  ///< Blurred, and with its gains.
};

Offer offerOf(const MosaicScene& scene, const Exposures& exposures, int frame, const TileMesh& mesh) {
  constexpr float kNowhere = std::numeric_limits<float>::quiet_NaN();
  const MosaicScene::Viewer viewer = scene.viewer(frame);
  Offer offer{{frame, std::vector(mesh.points.size(), Warp{kNowhere, kNowhere, 0, 1, 1, 1})},
              std::vector<Eigen::Array3f>(mesh.points.size(), Eigen::Array3f::Zero())};
  const nav::Camera& camera = scene.frames()[frame].camera;
  for (std::size_t node = 0; node < mesh.points.size(); ++node) {
    const auto sight = mesh.points[node] ? viewer.sightOf(*mesh.points[node]) : std::nullopt;
    if (!sight) continue;
    Warp& warp = offer.view.warps[node];
    warp.head<2>() = sight->pixel.cast<float>();
    if (!camera.contains(sight->pixel, 0.1 * camera.diagonal())) continue;
    warp.tail<4>() << static_cast<float>(exposures.meritOf(frame, *sight)), exposures.gainOf(frame, *sight);
    offer.colours[node] = warp.tail<3>() * Thumbnail::at<3>(viewer.thumbnail->blur, sight->pixel);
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
    offer.view.warps[node].tail<3>() *=
        ((colour / total + kDarkLevel) / (offer.colours[node] + kDarkLevel)).max(1 / kMostGain).min(kMostGain);
}

/// Sets a node's claims by bilinear weights from the four seam cells around it. The best view also gets a slight claim,
/// to cover ground that those cells' frames do not.
void claim(std::span<Offer> offers, std::size_t node, const Seams& seams, const cv::Point& pixel) {
  constexpr float kSlight = 1e-3F;
  const Eigen::Array2f place = Eigen::Array2f(pixel.x, pixel.y) / seams.cellSide() - 0.5F;
  const Eigen::Array2f part = place - place.floor();
  std::array<std::pair<int, float>, 4> shares;
  for (int i = 0; i < 4; ++i) {
    shares[i] = {seams.frameAt(cv::Point(cvFloor(place.x()) + i % 2, cvFloor(place.y()) + i / 2)),
                 (i % 2 == 1 ? part.x() : 1 - part.x()) * (i / 2 == 1 ? part.y() : 1 - part.y())};
  }
  const auto meritOf = [&](const Offer& offer) { return offer.view.warps[node][kClaim]; };
  const Offer* best = &*std::ranges::max_element(offers, {}, meritOf);
  for (Offer& offer : offers) {
    if (meritOf(offer) == 0) continue;
    float& own = offer.view.warps[node][kClaim] = &offer == best ? kSlight : 0;
    for (const auto& [frame, share] : shares) own += frame == offer.view.frame ? share : 0;
  }
}

}  // namespace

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
    claim(offers, node, seams, area.tl() + step * nodeAt(node));
  }
  for (Offer& offer : offers) {
    View& view = offer.view;
    for (int node = 0; node < nodes.area(); ++node) {
      if (view.warps[node][kClaim] > 0) view.claimed |= cv::Rect(nodeAt(node) - cv::Point(1, 1), cv::Size(2, 2));
    }
    if (!view.claimed.empty()) views.push_back(std::move(view));
  }
}

}  // namespace triptych::mosaic
