#pragma once

#include "nav/tracks/landmark.h"
#include "nav/tracks/placements.h"

/// The geometry of a temporary mosaic. Its ground is taken as one plane, so each frame is a homography of the first.
namespace triptych::nav {

/// `plane` is the ground's normal, away from the reference and in its axes, over its distance.
Matrix3d homographyBetween(const Pose& world_from_reference, const Pose& world_from_frame, const Vector3d& plane);

/// A minimal local parametrisation of a homography: eight entries of a matrix that multiplies it on the left. They are
/// in units of half the view, so that all have a similar scale.
struct HomographyChart {
  using Change = Eigen::Matrix<double, 8, 1>;

  Matrix3d origin;
  double half_view = 1;

  [[nodiscard]] Matrix3d moved(const Change& change) const;
  [[nodiscard]] Change changeTo(const Matrix3d& homography) const;
  /// The derivative of `changeTo` along `direction`.
  [[nodiscard]] Change slope(const Matrix3d& homography, const Matrix3d& direction) const;
};

struct PlaneFit {
  Placements placements;
  std::map<int, int> inliers;  ///< Observations, by frame.
  double residual_px = 0;
  /// The last frame's homography as a whitened measurement, `residual = jacobian * change + noise`, with the frames
  /// between marginalised.
  HomographyChart chart;
  Rows rows;
};

/// Places all frames together, so that each follows from its neighbour in the sweep and from the sweep before alike.
/// False matches lose their weight. A frame with no points stays where it was `predicted`. The first and last frames
/// also serve the mosaics before and after this one, so their points count half.
PlaneFit fitPlane(const std::vector<Track>& tracks, const Placements& predicted, double half_view);

}  // namespace triptych::nav
