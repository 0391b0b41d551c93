#include "nav/graph/split_halves.h"

#include "nav/geometry/statistics.h"
#include "nav/graph/tie_points.h"

namespace triptych::nav {

std::optional<double> halvesApart(const Block& block, AdjustmentOptions options, const Progress& progress) {
  constexpr std::size_t kPointsPerView = 80;
  constexpr int kIterations = 4;
  const std::vector<TiePoint> points = thinned(block, block.points, kPointsPerView);
  if (points.empty()) return std::nullopt;
  std::vector<double> radii;
  for (const TiePoint& point : points) {
    double& radius = radii.emplace_back(0);
    for (const ImagePoint& seen : point.seen) {
      const Camera& camera = block.cameraOf(seen.view);
      radius += (seen.pixel - camera.centre()).norm() / camera.diagonal() / static_cast<double>(point.seen.size());
    }
  }
  const double middle = median(radii);
  options.iterations = kIterations;
  options.refine_lenses = false;
  // Both halves keep what holds the block on the ground: control points, and a basemap's patches.
  const auto holds = [](const TiePoint& point) { return point.is_marked || point.seen.size() == 1; };
  Block held = block;
  std::erase_if(held.points, std::not_fn(holds));
  held.points.shrink_to_fit();
  std::array<Block, 2> halves{held, held};
  std::array<std::vector<int>, 2> counts;
  for (std::size_t half = 0; half < halves.size(); ++half) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (!holds(points[i]) && (radii[i] < middle) == (half == 0)) halves[half].points.push_back(points[i]);
    }
    adjust(halves[half], options, progress);
    counts[half] = pointsPerView(halves[half]);
  }

  const Vector3d ahead(0, 0, medianRange(block));
  std::vector<double> distances;
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    if (std::min(counts[0][i], counts[1][i]) >= 2 * kFewestPointsPerView)
      distances.push_back((halves[0].views[i].world_from_camera * ahead - halves[1].views[i].world_from_camera * ahead)
                              .head<2>()
                              .norm());
  }
  return distances.empty() ? std::nullopt : std::optional(quantile(std::move(distances), 0.68));
}

}  // namespace triptych::nav
