#include "nav/aids/terrain/window_relief.h"

namespace triptych::nav {
namespace {

/// A point's down coordinate, interpolated from points in other cells, which share none of its noise.
double downByNeighbours(const std::vector<Vector3d>& positions, const std::vector<Cell>& cells, std::size_t own,
                        double cell_m) {
  double sum = 0;
  double total = 0;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (cells[i] == cells[own]) continue;
    const double weight = 1 / square((positions[i] - positions[own]).head<2>().squaredNorm() + square(cell_m));
    sum += weight * positions[i].z();
    total += weight;
  }
  return total > 0 ? sum / total : positions[own].z();
}

}  // namespace

// Jacobians taken at a landmark's own depth would be correlated with its noise. That noise shrinks with the flight's
// scale, so thousands of rows would bias the speed low. They are taken at the depth that the neighbours give instead.
std::vector<ReliefPoint> reliefOf(const std::vector<Landmark>& landmarks, const PoseTable& poses, double noise_scale,
                                  double cell_m) {
  constexpr double kMostChange = 1.25;
  std::vector<Vector3d> positions;
  std::vector<Cell> cells;
  for (const auto& [track, fit] : landmarks) {
    positions.push_back(landmarkPosition(*track, poses, fit));
    cells.push_back(cellOf(positions.back(), cell_m));
  }
  std::vector<ReliefPoint> points;
  for (std::size_t i = 0; i < landmarks.size(); ++i) {
    const Track& track = *landmarks[i].track;
    const double camera = poses.at(track.front().frame).position.z();
    const double nearer = (positions[i].z() - camera) / (downByNeighbours(positions, cells, i, cell_m) - camera);
    LandmarkFit expected = landmarks[i].fit;
    if (std::isfinite(nearer)) expected.parameters.z() *= std::clamp(nearer, 1 / kMostChange, kMostChange);
    LandmarkCovariance uncertainty = uncertaintyOf(track, poses, expected);
    points.push_back({positions[i], square(noise_scale) * uncertainty.covariance, std::move(uncertainty.by_poses)});
  }
  return mergedByCell(points, cell_m);
}

}  // namespace triptych::nav
