#include "nav/geometry/spread.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace triptych::nav {

std::vector<std::size_t> spreadOver(std::span<const Vector2d> pixels, const Vector2d& size, std::size_t count) {
  constexpr double kPointsPerCell = 6;
  const double cell = std::sqrt(size.prod() * kPointsPerCell / static_cast<double>(std::max<std::size_t>(count, 1)));
  std::map<std::pair<int, int>, int> offered;
  std::vector<int> ranks;
  ranks.reserve(pixels.size());
  for (const Vector2d& pixel : pixels)
    ranks.push_back(offered[{static_cast<int>(pixel.x() / cell), static_cast<int>(pixel.y() / cell)}]++);

  std::vector<std::size_t> chosen(pixels.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  std::ranges::stable_sort(chosen, {}, [&](std::size_t index) { return ranks[index]; });
  chosen.resize(std::min(count, chosen.size()));
  return chosen;
}

}  // namespace triptych::nav
