#pragma once

#include <span>

#include "terrain/surface/height_field.h"

namespace triptych::terrain {

/// A smooth surface model (DSM) through scattered points, robust against outliers. It levels off beyond them.
class FittedSurface : public HeightField {
 public:
  /// There must be at least one point. Detail finer than `finest_m`, or than the points' own spacing, is smoothed away.
  FittedSurface(const nav::WorldFrame& world, std::span<const Vector3d> points, double finest_m);

  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return spacing_; }

 private:
  /// The four nodes around a place, and their bilinear weights.
  struct Stencil {
    Eigen::Array4i nodes;
    Eigen::Array4d weights;
  };

  [[nodiscard]] Stencil stencilAt(const Vector2d& north_east) const;
  [[nodiscard]] double heightOf(const Stencil& stencil) const;
  void fit(std::span<const Stencil> stencils, const std::vector<double>& heights);

  nav::WorldFrame world_;
  Vector2d corner_;
  Eigen::Array2i size_;
  double spacing_ = 0;
  VectorXd heights_;  ///< By node, with north running fastest.
};

}  // namespace triptych::terrain
