#pragma once

#include "app/solution/solution.h"
#include "terrain/surface/height_field.h"

namespace triptych::app {

/// A run's dense surface, or else its relief grid, as a height field. Heights are unknown beyond the frames'
/// footprints.
class ReliefSurface : public terrain::HeightField {
 public:
  explicit ReliefSurface(const Solution& solution);

  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return dense_ ? dense_->spacing() : spacing_; }

 private:
  nav::WorldFrame world_;
  std::shared_ptr<const terrain::HeightField> dense_;
  MatrixXd heights_;  ///< Rows run north, and columns east.
  Vector2d corner_ = Vector2d::Zero();
  double spacing_ = 1;
};

}  // namespace triptych::app
