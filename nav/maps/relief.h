#pragma once

#include <vector>

#include "nav/maps/cell_ledger.h"

namespace triptych::nav {

/// A point of the ground, as the images place it.
struct ReliefPoint {
  Vector3d position;
  Matrix3d noise;     ///< The covariance of its own error.
  MatrixXd by_error;  ///< How it moves with the errors that points share: three rows.
  double share = 1;   ///< Of its information that has not been counted before.
};

/// The shape of the ground that images show, to be compared with a terrain model.
struct Relief {
  std::vector<ReliefPoint> points;
  MatrixXd covariance;  ///< Of the shared errors.

  [[nodiscard]] Vector3d centre() const;
  /// How the centre moves with the shared errors.
  [[nodiscard]] MatrixXd centreByError() const;
  /// The sigma of the centre's place, in its worst level direction.
  [[nodiscard]] double spread() const;
};

/// One point for each cell, since those in it share the model's error: their weighted mean, without any strays.
std::vector<ReliefPoint> mergedByCell(const std::vector<ReliefPoint>& points, double cell_m);

/// The root of the larger eigenvalue.
double worstSigma(const Matrix2d& covariance);

}  // namespace triptych::nav
