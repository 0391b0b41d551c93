#include "nav/aids/basemap/basemap_factors.h"

#include "nav/graph/triangulation.h"

namespace triptych::nav {
namespace {

constexpr double kHeldSigma = 1e-3;  // m

}  // namespace

BasemapShifts addBasemapShifts(Block& block, double sigma_m, const Vector3d& found, double terrain_sigma_m) {
  return {block.addFoundShift({sigma_m, sigma_m, kHeldSigma}, {found.x(), found.y(), 0}),
          block.addShift({kHeldSigma, kHeldSigma, std::max(terrain_sigma_m / 2, kHeldSigma)})};
}

void addBasemapFactors(FactorGraph& graph, std::span<const BasemapTie> ties, const BasemapShifts& shifts,
                       const Pose& graph_from_ties, const std::function<std::optional<int>(int frame)>& view_of) {
  constexpr double kUnknownGround = 1e4;  // m. Many ties together must still say nothing of the height.
  constexpr double kLeastShare = 0.02;
  Block& block = graph.block;
  for (const auto& [found, shares, has_heights, ground_shift_m] : ties) {
    const double shared_m = std::max(found.shared_sigma_m, kHeldSigma);
    std::vector own{shifts.map, has_heights
                                    ? shifts.heights
                                    : block.addShift({shared_m, shared_m, kUnknownGround}, {0, 0, ground_shift_m})};
    if (has_heights && found.shared_sigma_m > 0) own.push_back(block.addShift({shared_m, shared_m, kHeldSigma}));
    for (std::size_t i = 0; i < found.matches.size(); ++i) {
      const auto& [seen, on_map] = found.matches[i];
      const std::optional<int> view = view_of(seen.frame);
      const double share = shares.empty() ? 1 : shares[i];
      if (!view || share < kLeastShare) continue;
      const Vector3d sigmas =
          Vector3d(found.sigma_m, found.sigma_m, std::max(found.height_sigma_m, kHeldSigma)) / std::sqrt(share);
      graph.tracks.push_back({.position = Vector3d::Zero(),
                              .seen = {{*view, block.cameraOf(*view).pixelOf(seen.point), 1}},
                              .control = {{graph_from_ties * on_map, sigmas.cwiseInverse().asDiagonal(), own}}});
      block.points.push_back(placedByControl(block, graph.tracks.back()));
    }
  }
}

}  // namespace triptych::nav
