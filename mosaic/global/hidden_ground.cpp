#include "mosaic/global/hidden_ground.h"

namespace triptych::mosaic {

HiddenGround::HiddenGround(const nav::WorldFrame& world, const nav::Surface& ground, const PlacedFrame& frame)
    : local_from_world_(
          nav::Pose{world.worldFromNed(frame.world_from_camera.position), frame.world_from_camera.position}.inverse()) {
  constexpr double kMostNodesAcross = 256;
  Eigen::AlignedBox3d seen;
  for (const Vector3d& point : frame.footprint) seen.extend(local_from_world_ * point);
  Eigen::AlignedBox2d area(seen.min().head<2>(), seen.max().head<2>());
  area.extend(Vector2d::Zero());
  step_ = std::max(ground.spacing() / 2, area.sizes().maxCoeff() / kMostNodesAcross);
  corner_ = area.min().array() - step_;
  const Eigen::Array2i size = (area.sizes() / step_).array().cast<int>() + 4;
  rises_.resize(size.x(), size.y());
  const nav::Pose world_from_local = local_from_world_.inverse();
  const double down = seen.center().z();
  for (int east = 0; east < size.y(); ++east) {
    for (int north = 0; north < size.x(); ++north) {
      const Vector2d node = corner_ + step_ * Vector2d(north, east);
      const nav::Geodetic place = world.toGeodetic(world_from_local * Vector3d(node.x(), node.y(), down));
      // Unknown ground is put far down, where it hides nothing.
      rises_(north, east) = static_cast<float>(ground.heightAt(place).value_or(-1e4) - place.height_m - down);
    }
  }
  highest_ = rises_.maxCoeff();
  steepest_ = std::hypot((rises_.topRows(size.x() - 1) - rises_.bottomRows(size.x() - 1)).abs().maxCoeff(),
                         (rises_.leftCols(size.y() - 1) - rises_.rightCols(size.y() - 1)).abs().maxCoeff()) /
              step_;
  const double farthest = area.min().cwiseAbs().cwiseMax(area.max().cwiseAbs()).norm();
  is_open_ = -highest_ >= steepest_ * farthest;
}

double HiddenGround::riseAt(const Vector2d& north_east) const {
  const Eigen::Array2d node = (north_east - corner_) / step_;
  if ((node < 0).any() || (node + 1 >= Eigen::Array2d(rises_.rows(), rises_.cols())).any())
    return -std::numeric_limits<double>::infinity();
  const Eigen::Array2i first = node.cast<int>();
  const Eigen::Array2d part = node - first.cast<double>();
  return Vector2d(1 - part.x(), part.x())
      .dot(rises_.block<2, 2>(first.x(), first.y()).matrix().cast<double>() * Vector2d(1 - part.y(), part.y()));
}

bool HiddenGround::hides(const Vector3d& point) const {
  const Vector3d local = local_from_world_ * point;
  const double distance = local.head<2>().norm();
  if (local.z() >= steepest_ * distance) return false;
  // The lattice smooths the ground, so the line of sight starts above both the point and the lattice.
  const double start = std::max(-local.z(), riseAt(local.head<2>())) + step_ / 4;
  for (int step = 1; step * step_ < distance; ++step) {
    const double left = 1 - step * step_ / distance;
    if (left * start > highest_) return false;
    if (riseAt(left * local.head<2>()) > left * start) return true;
  }
  return false;
}

}  // namespace triptych::mosaic
