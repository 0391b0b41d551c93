#pragma once

#include <optional>
#include <span>
#include <vector>

#include "nav/sensors/camera.h"
#include "nav/sensors/projection.h"
#include "nav/sensors/rig.h"

namespace triptych::nav {

/// What telemetry says of a camera's position. Sigmas cover only the part that differs from frame to frame.
struct PositionPrior {
  Vector3d position;
  double sigma_h = 0;
  double sigma_v = 0;
  bool is_measured = true;  ///< False for a guess that only keeps the view from floating free.

  [[nodiscard]] Vector3d sigmas() const { return {sigma_h, sigma_h, sigma_v}; }
};

/// The sigma of a tilt that is a guess.
constexpr double kGuessedTiltSigma = radians(12);

/// What telemetry says of a camera's attitude. Tilt and heading count apart, so that one can be wrong alone.
struct AttitudePrior {
  Quaterniond world_from_camera;
  double sigma_tilt = 0;
  double sigma_heading = 0;
};

/// How far below a camera its ground lies. The sigma is that of all views together, so it holds the block's scale where
/// the positions do not, and leaves the relief free.
struct HeightPrior {
  double height_m = 0;
  double sigma_m = 0;
};

struct View {
  int lens = 0;
  Pose world_from_camera;
  PositionPrior position_prior;
  AttitudePrior attitude_prior;
  bool has_telemetry = true;  ///< Otherwise the priors are not read.
  std::optional<int> shift;   ///< One of the block's that is to be added to its position prior, beside the one for all.
  Shutter motion;             ///< In one second.
  std::optional<HeightPrior> height_prior;
  double t = 0;
};

struct ImagePoint {
  int view = 0;
  Vector2d pixel;
  double sigma_px = 1;
};

/// What a map says of a point: `whitening * (point - position)` is unit noise. Rows of zeros leave it free that way.
struct Control {
  Vector3d position;
  Matrix3d whitening;
  std::vector<int> shifts;  ///< Those of the block's that are to be added to `position`.
  /// The part of the first row that is the point's own error. It would shrink with the whole scene, and so pull at
  /// the scale. It is therefore counted as a share of the range.
  double own_error = 0;
  bool is_terrain = false;
};

/// An error that many positions share.
struct Shift {
  Vector3d sigma;
  Vector3d value = Vector3d::Zero();
};

struct TiePoint {
  Vector3d position;
  std::vector<ImagePoint> seen;
  std::optional<Control> control;
  double guessed_range = 0;  ///< If its rays do not fix it: loosely, how far it is from its first view.
  bool is_marked = false;    ///< Ground control, which is checked beforehand and then believed in full.
};

/// Frames that overlap, and the points that tie them together.
struct Block {
  std::vector<Lens> lenses;
  std::vector<View> views;
  std::vector<TiePoint> points;
  std::vector<Shift> shifts;
  std::optional<int> telemetry_shift;  ///< The one that is to be added to every view's position prior.

  /// Returns its index.
  int addShift(const Vector3d& sigma, const Vector3d& value = Vector3d::Zero()) {
    shifts.push_back({sigma, value});
    return static_cast<int>(shifts.size()) - 1;
  }
  /// For a shift that a filter or a search has found. One that lies far beyond its sigma gets a sigma of its own size.
  int addFoundShift(const Vector3d& sigma, const Vector3d& value);
  /// A view's position prior, with the shifts that apply to it.
  [[nodiscard]] Vector3d shiftedPrior(int view) const;

  [[nodiscard]] PosedCamera posed(int view) const {
    return {cameraOf(view), views[view].world_from_camera, shutterOf(view)};
  }
  [[nodiscard]] Shutter shutterOf(int view) const {
    return views[view].motion.scaled(lenses[views[view].lens].readout_s);
  }

  [[nodiscard]] const Camera& cameraOf(int view) const { return lenses[views[view].lens].camera; }
};

/// How a camera's attitude differs from its prior, in radians.
struct AttitudeResidual {
  double tilt = 0;
  double heading = 0;
};

AttitudeResidual attitudeResidual(const View& view);
/// The distance between an image point and its tie point's projection, or infinity if there is none.
double residualPx(const Block& block, const TiePoint& point, const ImagePoint& seen);
/// A view that only telemetry holds needs so many tie points to be believed.
constexpr int kFewestPointsPerView = 10;

/// Drops the image points whose residuals exceed `sigmas`, the tie points of views that are left with too few, and then
/// the tie points with fewer than two views, or with none if they have control. Marked points stay whole.
void dropOutliers(Block& block, double sigmas);
std::vector<int> pointsPerView(const Block& block);

/// By view, the RMS residual of its tie points (px), or zero.
std::vector<double> rmsPerView(const Block& block);

}  // namespace triptych::nav
