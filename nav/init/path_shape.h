#pragma once

#include "nav/geometry/pose.h"
#include "nav/init/gyro_alignment.h"

namespace triptych::nav {

/// What images say of the positions of a run of frames whose attitudes are known: the path's shape, and not its size.
/// Positions are stacked in one vector, in the order of the frames.
class PathShape {
 public:
  /// `frames` are the rig's, in rising order, and `attitudes` those of their cameras in any one frame of reference.
  PathShape(const CameraOnImu& rig, std::span<const int> frames, std::span<const Quaterniond> attitudes,
            double ray_sigma);

  /// Its product with the positions is the path's length, over the steps that have matches.
  [[nodiscard]] const VectorXd& lengthRow() const { return length_row_; }
  [[nodiscard]] int matchedSteps() const { return matched_steps_; }

  /// The information on a path of unit length, with the landmarks eliminated by the Schur complement. A `guess` of that
  /// path gives the landmarks' ranges and weighs down the false ones.
  [[nodiscard]] MatrixXd information(const std::optional<VectorXd>& guess) const;

 private:
  /// A landmark's rays in consecutive frames.
  struct Sightings {
    Eigen::Index first = 0;
    std::vector<Vector3d> directions;
  };

  /// One over the variance of a ray's place at its landmark, or zero.
  [[nodiscard]] double weightOf(const Sightings& track, const std::optional<VectorXd>& guess) const;

  double ray_sigma_;
  std::vector<Sightings> tracks_;
  VectorXd length_row_;
  int matched_steps_ = 0;
};

}  // namespace triptych::nav
