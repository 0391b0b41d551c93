#pragma once

#include <map>
#include <span>
#include <vector>

#include "nav/filter/rows.h"
#include "nav/sensors/camera.h"

namespace triptych::nav {

/// One sighting of a landmark, freed of the lens.
struct Observation {
  int frame = 0;
  Vector2d point;      ///< On the plane z = 1.
  Matrix2d whitening;  ///< Turns a miss on that plane into sigmas.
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

/// A belief about inverse depth (1/m). With no weight, it does little more than say where a search begins.
struct DepthPrior {
  double inverse_depth = 0;
  double weight = 0;  ///< One over its sigma.
};

/// How far a track moves from first to last, with the camera's turn taken out.
double parallaxInSigmas(const Track& track, const PoseTable& poses);

/// A landmark as x/z, y/z and 1/z in the camera that saw it first, which stays well behaved with little parallax.
struct LandmarkFit {
  Vector3d parameters = Vector3d::Zero();
  DepthPrior prior;        ///< The one that it was fitted with.
  double cost = 0;         ///< The sum of squared whitened misses.
  double squared_px = 0;   ///< The same in pixels.
  std::size_t worst = 0;   ///< The observation that misses most.
  bool has_depth = false;  ///< Whether the parallax fixes its distance to a tenth or better.
  /// False if it lies behind a camera or almost in one. A false match can fit there, and would pin that camera hard.
  bool is_sound = true;
};

/// The landmark that best fits a track of two or more observations, no nearer than in front of the first camera.
LandmarkFit fitLandmark(const Track& track, const PoseTable& poses, const DepthPrior& prior);
/// Needs `fit.has_depth`.
Vector3d landmarkPosition(const Track& track, const PoseTable& poses, const LandmarkFit& fit);

/// How such a position errs.
struct LandmarkCovariance {
  Matrix3d covariance;  ///< From the image noise, were the poses exact.
  MatrixXd by_poses;    ///< How it follows the poses' errors.
};

LandmarkCovariance uncertaintyOf(const Track& track, const PoseTable& poses, const LandmarkFit& fit);

/// Normal equations on the poses of a `PoseTable`. Only the lower triangle of `information` is kept.
struct PoseEquations {
  explicit PoseEquations(int columns)
      : information(MatrixXd::Zero(columns, columns)), gradient(VectorXd::Zero(columns)) {}

  /// Adds a track with its landmark projected out. The cost is linear in the number of tracks.
  void add(const Track& track, const PoseTable& poses, const LandmarkFit& fit, double weight);
  [[nodiscard]] Rows rows(const PoseTable& poses) const;

  MatrixXd information;
  VectorXd gradient;
};

}  // namespace triptych::nav
