#include "mosaic/matching/guide.h"

namespace triptych::mosaic {

Guide rounded(const Guide& guide, const nav::Camera& camera) {
  constexpr double kStepShare = 0.008;  // Of the diagonal.
  const double step = kStepShare * camera.diagonal() / camera.fx;
  const double radius_step = kStepShare * camera.diagonal();
  return {(guide.second_from_first.array() / step).round() * step + 0.0,
          (std::round(guide.radius_px / radius_step) + 1) * radius_step};
}

std::optional<Vector2d> PairGeometry::predict(const Vector2d& first_pixel) const {
  return second.project(guide->second_from_first * first.normalise(first_pixel).homogeneous());
}

double PairGeometry::overlap() const {
  constexpr int kSide = 10;
  int inside = 0;
  for (int row = 0; row < kSide; ++row) {
    for (int column = 0; column < kSide; ++column) {
      const auto pixel = predict({(column + 0.5) * first.width / kSide, (row + 0.5) * first.height / kSide});
      if (pixel && second.contains(*pixel)) ++inside;
    }
  }
  return inside / square(kSide);
}

Guide guideOver(const nav::Plane& plane, const nav::Pose& world_from_first, const nav::Pose& world_from_second,
                const nav::Camera& second, const PoseSigmas& uncertainty) {
  constexpr double kReliefShare = 0.15;  // Of the distance to the plane.
  // A narrower search would leave the ratio test too few rivals to tell a match from chance.
  constexpr double kLeastRadiusShare = 0.08;
  const nav::Pose second_from_first = world_from_second.inverse() * world_from_first;
  const double distance = std::max(plane.normal.dot(plane.point - world_from_first.position), 1e-3);
  const Vector3d normal = world_from_first.rotation.conjugate() * plane.normal;
  const double angle = 3 * (uncertainty.attitude + uncertainty.position_m / distance) +
                       kReliefShare * second_from_first.position.norm() / distance;
  return rounded(
      {second_from_first.rotation.toRotationMatrix() + second_from_first.position * normal.transpose() / distance,
       std::max(second.fx * angle, kLeastRadiusShare * second.diagonal())},
      second);
}

}  // namespace triptych::mosaic
