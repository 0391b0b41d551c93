#pragma once

#include <vector>

#include "nav/maps/cell_ledger.h"

namespace triptych::nav {

/// A ground point triangulated from the images.
struct ReliefPoint {
  Vector3d position;
  Matrix3d noise;     ///< The covariance of its own error.
  MatrixXd by_error;  ///< Its Jacobian by the errors that all points share: three rows.
  double share = 1;   ///< The fraction of its information that has not been used before.
};

/// The shape of the ground that images show, to be compared with a terrain model.
struct Relief {
  std::vector<ReliefPoint> points;
  MatrixXd covariance;  ///< Of the shared errors.

  [[nodiscard]] Vector3d centre() const;
  /// The Jacobian of the centre by the shared errors.
  [[nodiscard]] MatrixXd centreByError() const;
  /// The sigma of the centre's position in its worst horizontal direction (m).
  [[nodiscard]] double spread() const;
};

/// Merges each cell's points into their weighted mean, without outliers, since they share the terrain model's error.
std::vector<ReliefPoint> mergedByCell(const std::vector<ReliefPoint>& points, double cell_m);

/// The sigma along the major axis: the square root of the larger eigenvalue.
double worstSigma(const Matrix2d& covariance);

}  // namespace triptych::nav
