#pragma once

#include <map>
#include <span>
#include <vector>

#include "nav/filter/rows.h"
#include "nav/sensors/camera.h"

namespace triptych::nav {

/// One undistorted observation of a landmark.
struct Observation {
  int frame = 0;
  Vector2d point;      ///< On the plane z = 1.
  Matrix2d whitening;  ///< Converts a residual on that plane into sigmas.
  double sigma_px = 1;
};

Observation observe(const Camera& camera, int frame, const Vector2d& pixel, double sigma_px);

/// A landmark's sightings, in order of frame.
using Track = std::vector<Observation>;

/// Camera poses, ready for many landmarks. Each takes six columns, in order of frame.
class PoseTable {
 public:
  struct Entry {
    Matrix3d camera_from_world;
    Vector3d position;
    int column = 0;
  };

  explicit PoseTable(const std::map<int, Pose>& world_from_camera);
  [[nodiscard]] const Entry& at(int frame) const { return entries_.at(frame); }
  [[nodiscard]] int columns() const { return 6 * static_cast<int>(entries_.size()); }
  [[nodiscard]] std::vector<BlockId> blocks() const;

 private:
  std::map<int, Entry> entries_;
};

/// A prior on inverse depth (1/m). With zero weight, it is little more than an initial guess.
struct DepthPrior {
  double inverse_depth = 0;
  double weight = 0;  ///< One over its sigma.
};

/// The parallax between a track's first and last observations, with the camera's rotation removed.
double parallaxInSigmas(const Track& track, const PoseTable& poses);

/// A landmark in the anchored inverse-depth parametrisation: x/z, y/z and 1/z in the first camera that saw it. This
/// stays well conditioned with little parallax.
struct LandmarkFit {
  Vector3d parameters = Vector3d::Zero();
  DepthPrior prior;        ///< The one that it was fitted with.
  double cost = 0;         ///< The sum of squared whitened residuals.
  double squared_px = 0;   ///< The same in pixels.
  std::size_t worst = 0;   ///< The observation with the largest residual.
  bool has_depth = false;  ///< Whether the parallax fixes its distance to a tenth or better.
  /// The cheirality test: false if it is behind a camera or very near one. A false match can fit there, and would
  /// constrain that camera far too strongly.
  bool is_sound = true;
};

/// Triangulates a track of two or more observations by Gauss-Newton. The inverse depth is kept non-negative.
LandmarkFit fitLandmark(const Track& track, const PoseTable& poses, const DepthPrior& prior);
/// Needs `fit.has_depth`.
Vector3d landmarkPosition(const Track& track, const PoseTable& poses, const LandmarkFit& fit);

/// The uncertainty of a landmark's position.
struct LandmarkCovariance {
  Matrix3d covariance;  ///< From the image noise alone, with exact poses.
  MatrixXd by_poses;    ///< The position's Jacobian by the poses' errors.
};

LandmarkCovariance uncertaintyOf(const Track& track, const PoseTable& poses, const LandmarkFit& fit);

/// Normal equations on the poses of a `PoseTable`. Only the lower triangle of `information` is kept.
struct PoseEquations {
  explicit PoseEquations(int columns)
      : information(MatrixXd::Zero(columns, columns)), gradient(VectorXd::Zero(columns)) {}

  /// Adds a track, with its landmark eliminated by the Schur complement, which is equivalent to the MSCKF's null-space
  /// projection. The total time is linear in the number of tracks.
  void add(const Track& track, const PoseTable& poses, const LandmarkFit& fit, double weight);
  [[nodiscard]] Rows rows(const PoseTable& poses) const;

  MatrixXd information;
  VectorXd gradient;
};

}  // namespace triptych::nav
