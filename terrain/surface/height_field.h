#pragma once

#include <memory>

#include "nav/geometry/surface.h"

namespace triptych::terrain {

constexpr double kLowestLand = -500;   // m
constexpr double kHighestLand = 8900;  // m

/// A surface that is known by its heights. Slopes and ray casting follow from them.
class HeightField : public nav::Surface {
 public:
  [[nodiscard]] std::optional<Vector2d> slopeAt(const nav::Geodetic& place) const override;
  /// Nothing if the ray starts underground, or goes under where the ground is unknown, or meets none within 200 km.
  [[nodiscard]] std::optional<Vector3d> castRay(const nav::WorldFrame& world, const nav::Ray& ray) const override;
};

/// Ground at one height above the ellipsoid.
class LevelGround : public HeightField {
 public:
  explicit LevelGround(double height_m) : height_m_(height_m) {}
  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& /*place*/) const override { return height_m_; }
  [[nodiscard]] double spacing() const override { return 100; }

 private:
  double height_m_;
};

/// One surface, with another where the first is unknown.
class FilledGround : public HeightField {
 public:
  FilledGround(std::shared_ptr<const HeightField> first, std::shared_ptr<const HeightField> filling)
      : first_(std::move(first)), filling_(std::move(filling)) {}
  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return first_->spacing(); }

 private:
  std::shared_ptr<const HeightField> first_;
  std::shared_ptr<const HeightField> filling_;
};

}  // namespace triptych::terrain
