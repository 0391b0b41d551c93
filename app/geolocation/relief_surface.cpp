#include "app/geolocation/relief_surface.h"

namespace triptych::app {

ReliefSurface::ReliefSurface(const Solution& solution) : world_(solution.world), dense_(solution.relief.dense) {
  const auto& [columns, points, dense] = solution.relief;
  if (columns < 2 || std::ssize(points) < 2L * columns) return;
  heights_.resize(std::ssize(points) / columns, columns);
  for (Eigen::Index i = 0; i < heights_.size(); ++i)
    heights_(i / columns, i % columns) = world_.toGeodetic(points[i]).height_m;
  corner_ = world_.toPlan(world_.toGeodetic(points[0]));
  spacing_ = (world_.toPlan(world_.toGeodetic(points[columns - 1])) - corner_).norm() / (columns - 1);
}

std::optional<double> ReliefSurface::heightAt(const nav::Geodetic& place) const {
  if (const auto height = dense_ ? dense_->heightAt(place) : std::nullopt) return height;
  const Eigen::Array2d node = (world_.toPlan(place) - corner_) / spacing_;
  if (!(node >= 0).all() || !(node < Eigen::Array2d(heights_.rows() - 1, heights_.cols() - 1)).all())
    return std::nullopt;
  const Eigen::Array2d share = node - node.floor();
  const Matrix2d cell = heights_.block<2, 2>(static_cast<int>(node.x()), static_cast<int>(node.y()));
  return Vector2d(1 - share.x(), share.x()).dot(cell * Vector2d(1 - share.y(), share.y()));
}

}  // namespace triptych::app
