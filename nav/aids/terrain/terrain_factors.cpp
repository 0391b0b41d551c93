#include "nav/aids/terrain/terrain_factors.h"

#include "nav/geometry/statistics.h"
#include "nav/graph/factor_graph.h"
#include "nav/maps/cell_ledger.h"

namespace triptych::nav {
namespace {

struct Standing {
  TiePoint* point = nullptr;
  const TerrainMap* map = nullptr;
  Geodetic place;
  GroundSample ground;
};

/// By tract, and then by cell.
using StandingPoints = std::map<Cell, std::map<Cell, std::vector<Standing>>>;

StandingPoints pointsOverTerrain(FactorGraph& graph, const std::map<int, TerrainMap>& maps, int shift) {
  constexpr double kCellsAcrossTract = 12;
  StandingPoints tracts;
  for (TiePoint& point : graph.block.points) {
    const auto found = maps.find(point.seen.back().view);
    if (found == maps.end() || point.seen.size() < 2 || point.is_marked || point.guessed_range > 0) continue;
    const TerrainMap& map = found->second;
    point.control.reset();
    const Geodetic place = graph.world.toGeodetic(point.position - graph.block.shifts[shift].value);
    const Cell cell = cellOf(point.position, map.cellSize());
    if (const auto ground = map.sampleAt(place))
      tracts[cellOf(Vector3d(cell.first, cell.second, 0), kCellsAcrossTract)][cell].push_back(
          {&point, &map, place, *ground});
  }
  return tracts;
}

/// The factor, at least 1, by which the median residual shows the model's declared sigma to be too small.
double misfitOf(const StandingPoints& tracts) {
  std::vector<double> residuals{0};
  for (const auto& tract : tracts) {
    for (const auto& [cell, points] : tract.second) {
      double sum = 0;
      for (const Standing& one : points) sum += (one.place.height_m - one.ground.height_m) / one.map->sigma_m;
      residuals.push_back(std::abs(sum) / static_cast<double>(points.size()));
    }
  }
  return std::max(median(std::move(residuals)) / kMedianNorm1d, 1.0);
}

/// The points of a cell share its error, so they share its weight.
void standOnCell(const WorldFrame& world, int shift, const std::vector<Standing>& points, const Matrix2d& slope_gain,
                 double misfit, double tract_height_m) {
  for (const auto& [point, map, place, ground] : points) {
    const double weight = 1 / (misfit * map->sigma_m * std::sqrt(static_cast<double>(points.size())));
    Matrix3d whitening = Matrix3d::Zero();
    whitening.row(0) = world.worldFromNed(point->position) * (slope_gain * ground.slope).homogeneous() * weight;
    point->control = {world.toWorld({place.lat_deg, place.lon_deg, ground.height_m}),
                      whitening,
                      {shift},
                      weight * (tract_height_m - place.height_m),
                      true};
  }
}

}  // namespace

void TerrainFactors::relinearise(FactorGraph& graph) {
  const StandingPoints tracts = pointsOverTerrain(graph, maps_, shift_);
  const double misfit = misfitOf(tracts);
  for (const auto& tract : tracts) {
    std::vector<GroundSample> samples;
    std::vector<double> heights;
    for (const auto& [cell, points] : tract.second) {
      samples.push_back(points.front().ground);
      for (const Standing& one : points) heights.push_back(one.place.height_m);
    }
    const double height_m = median(std::move(heights));
    const SlopeTrust trust(samples);
    for (const auto& cell : tract.second) standOnCell(graph.world, shift_, cell.second, trust.gain, misfit, height_m);
  }
}

}  // namespace triptych::nav
