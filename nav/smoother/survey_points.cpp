#include "nav/smoother/survey_points.h"

#include <map>
#include <utility>

#include "nav/adjustment/tie_points.h"
#include "nav/fixes/cell_ledger.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

/// With less, a point's range is not known to a seventh.
double leastParallax(const Block& block, const TiePoint& track) {
  constexpr double kSigmas = 10;
  return kSigmas * track.seen[0].sigma_px / block.cameraOf(track.seen[0].view).fx;
}

/// Points with no range still tie attitudes together, as in a hover. They are taken only where few others are.
void addRangeless(Block& block, std::vector<TiePoint> tracks) {
  constexpr int kAmple = 40;
  constexpr double kUnknownRange = 1000;  // m
  const double usual = block.points.empty() ? kUnknownRange : usualRange(block);
  const std::vector<int> counts = pointsPerView(block);
  for (TiePoint& track : tracks) {
    if (std::ranges::all_of(track.seen, [&](const ImagePoint& seen) { return counts[seen.view] >= kAmple; })) continue;
    const Ray ray = rayOf(block, track.seen.front());
    const double baseline = (rayOf(block, track.seen.back()).origin - ray.origin).cross(ray.direction).norm();
    track.guessed_range = std::max(usual, baseline / leastParallax(block, track));
    track.position = ray.at(track.guessed_range);
    block.points.push_back(std::move(track));
  }
}

struct Standing {
  TiePoint* point = nullptr;
  const TerrainMap* map = nullptr;
  Geodetic place;
  GroundSample ground;
};

/// By tract, and then by cell.
using StandingPoints = std::map<Cell, std::map<Cell, std::vector<Standing>>>;

StandingPoints pointsOverTerrain(Survey& survey) {
  constexpr double kCellsAcrossTract = 12;
  StandingPoints tracts;
  for (TiePoint& point : survey.block.points) {
    const TerrainMap* map = survey.terrain_of_view[point.seen.back().view];
    if (map == nullptr || point.seen.size() < 2 || point.is_marked || point.guessed_range > 0) continue;
    point.control.reset();
    const Geodetic place = survey.world.toGeodetic(point.position - survey.block.shifts[survey.terrain_shift].value);
    const Cell cell = cellOf(point.position, map->cellSize());
    if (const auto ground = map->sampleAt(place))
      tracts[cellOf(Vector3d(cell.first, cell.second, 0), kCellsAcrossTract)][cell].push_back(
          {&point, map, place, *ground});
  }
  return tracts;
}

/// How many times its declared sigma the model usually misses by, if that is more than once.
double misfitOf(const StandingPoints& tracts) {
  constexpr double kMedianOfLineMiss = 0.674;
  std::vector<double> misses{0};
  for (const auto& tract : tracts) {
    for (const auto& [cell, points] : tract.second) {
      double sum = 0;
      for (const Standing& one : points) sum += (one.place.height_m - one.ground.height_m) / one.map->sigma_m;
      misses.push_back(std::abs(sum) / static_cast<double>(points.size()));
    }
  }
  return std::max(median(std::move(misses)) / kMedianOfLineMiss, 1.0);
}

/// The points of a cell share its error, so they share its weight.
void standOnCell(const Survey& survey, const std::vector<Standing>& points, const Matrix2d& slope_gain, double misfit,
                 double tract_height_m) {
  for (const auto& [point, map, place, ground] : points) {
    const double weight = 1 / (misfit * map->sigma_m * std::sqrt(static_cast<double>(points.size())));
    Matrix3d whitening = Matrix3d::Zero();
    whitening.row(0) = survey.world.worldFromNed(point->position) * (slope_gain * ground.slope).homogeneous() * weight;
    point->control = {survey.world.toWorld({place.lat_deg, place.lon_deg, ground.height_m}),
                      whitening,
                      {survey.terrain_shift},
                      weight * (tract_height_m - place.height_m)};
  }
}

}  // namespace

void placePoints(Survey& survey) {
  Block& block = survey.block;
  std::vector<TiePoint> held = std::exchange(block.points, {});
  std::erase_if(held, [](const TiePoint& point) { return !point.is_marked; });
  std::vector<TiePoint> rangeless;
  for (TiePoint track : survey.tracks) {
    if (track.control) {
      track.position = track.control->position;
      for (const int shift : track.control->shifts) track.position += block.shifts[shift].value;
      held.push_back(std::move(track));
    } else if (const auto position = intersect(block, track.seen, leastParallax(block, track))) {
      track.position = *position;
      block.points.push_back(std::move(track));
    } else {
      rangeless.push_back(std::move(track));
    }
  }
  const auto isWild = [&](const TiePoint& point) {
    constexpr double kShareOfFrame = 0.05;
    return !point.is_marked && std::ranges::any_of(point.seen, [&](const ImagePoint& seen) {
      return !(missPx(block, point, seen) < kShareOfFrame * block.cameraOf(seen.view).diagonal());
    });
  };
  std::erase_if(block.points, isWild);
  addRangeless(block, std::move(rangeless));
  std::ranges::move(held, std::back_inserter(block.points));
  std::erase_if(block.points, isWild);
}

void standOnTerrain(Survey& survey) {
  const StandingPoints tracts = pointsOverTerrain(survey);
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
    for (const auto& cell : tract.second) standOnCell(survey, cell.second, trust.gain, misfit, height_m);
  }
}

// A point takes up three of its residuals, which the rest make up for.
double usualMiss(const Block& block) {
  constexpr double kMedianOfPlaneMiss = 1.177;
  std::vector<double> misses;
  for (const TiePoint& point : block.points) {
    if (point.seen.size() < 2) continue;
    const double kept = std::sqrt(1 - 1.5 / static_cast<double>(point.seen.size()));
    for (const ImagePoint& seen : point.seen) misses.push_back(missPx(block, point, seen) / seen.sigma_px / kept);
  }
  return misses.empty() ? 0 : median(std::move(misses)) / kMedianOfPlaneMiss;
}

}  // namespace triptych::nav
