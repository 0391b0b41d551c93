#pragma once

#include <optional>
#include <span>
#include <vector>

#include "nav/adjustment/calibration_parts.h"
#include "nav/geometry/camera.h"
#include "nav/geometry/shutter.h"

namespace triptych::nav {

/// What telemetry says of a camera's position. Sigmas cover only the part that differs from frame to frame.
struct PositionPrior {
  Vector3d position;
  double sigma_h = 0;
  double sigma_v = 0;
  bool is_measured = true;  ///< False for a guess that only keeps the view from floating free.
};

/// What telemetry says of a camera's attitude. Tilt and heading count apart, so that one can be wrong alone.
struct AttitudePrior {
  Quaterniond world_from_camera;
  double sigma_tilt = 0;
  double sigma_heading = 0;
};

/// A calibration, and how far it may be refined.
struct Lens {
  Camera camera;
  Camera prior;
  double focal_sigma_share = 0;  ///< Of the focal length. Zero trusts the calibration, but for `freedom`.
  double zoom = 1;               ///< How many times the declared focal length this one is.
  double readout_s = 0;          ///< How long after the top row the bottom one is exposed.
  double prior_readout_s = 0;
  CalibrationFreedom freedom;
};

struct View {
  int lens = 0;
  Pose world_from_camera;
  PositionPrior position_prior;
  AttitudePrior attitude_prior;
  bool has_telemetry = true;  ///< Otherwise the priors are not read.
  std::optional<int> shift;   ///< One of the block's that is to be added to its position prior, beside the one for all.
  Shutter motion;             ///< In one second.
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
  [[nodiscard]] Shutter shutterOf(int view) const {
    return views[view].motion.scaled(lenses[views[view].lens].readout_s);
  }

  [[nodiscard]] const Camera& cameraOf(int view) const { return lenses[views[view].lens].camera; }
};

/// How a camera's attitude differs from its prior, in radians.
struct AttitudeMiss {
  double tilt = 0;
  double heading = 0;
};

AttitudeMiss attitudeMiss(const View& view);
/// The distance between an image point and its tie point's projection, or infinity if there is none.
double missPx(const Block& block, const TiePoint& point, const ImagePoint& seen);
/// Drops image points that miss by more than `sigmas`, and then tie points with fewer than two, or with none if
/// they have control. Marked points stay whole.
void dropOutliers(Block& block, double sigmas);
std::vector<int> pointsPerView(const Block& block);

}  // namespace triptych::nav
