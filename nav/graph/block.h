#pragma once

#include <algorithm>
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
  bool is_measured = true;  ///< False for a guess, which only keeps the problem well posed.

  [[nodiscard]] Vector3d sigmas() const { return {sigma_h, sigma_h, sigma_v}; }
};

/// The sigma of a tilt that is a guess.
constexpr double kGuessedTiltSigma = radians(12);

/// An attitude prior from telemetry. Tilt and heading are separate residuals, so that either can be an outlier alone.
struct AttitudePrior {
  Quaterniond world_from_camera;
  double sigma_tilt = 0;
  double sigma_heading = 0;
  bool lasts = false;  ///< Whether its error is mostly shared by its neighbours, and so does not average away.
};

/// A prior on a camera's height above the ground. The sigma applies to the mean over all views, so it fixes the block's
/// scale where the positions do not, and leaves the relief free.
struct HeightPrior {
  double height_m = 0;
  double sigma_m = 0;
  bool names_place = false;  ///< Whether the recorded pose is aimed at known ground, which then holds its place too.
};

struct View {
  int lens = 0;
  Pose world_from_camera;
  PositionPrior position_prior;
  AttitudePrior attitude_prior;
  bool has_telemetry = true;  ///< Otherwise the priors are not read.
  /// An index into `Block::shifts`, added to the position prior as well as `telemetry_shift`.
  std::optional<int> shift;
  Shutter motion;  ///< The camera's motion in one second, for the rolling shutter.
  std::optional<HeightPrior> height_prior;
  double t = 0;
  std::optional<int> wander;  ///< Another such index, for the part of the position's error that changes slowly.
  std::optional<int> attitude_wander;        ///< The same for its attitude, as a rotation vector in the world.
  Vector6d readout_turn = Vector6d::Zero();  ///< The `turn` and the `bend` of its shutter that `motion` leaves out.
};

struct ImagePoint {
  int view = 0;
  Eigen::Matrix<double, 2, 1, Eigen::DontAlign> pixel;  ///< There are millions, and alignment would add half to each.
  double sigma_px = 1;
};

/// A position prior on a tie point: `whitening * (point - position)` is unit noise. A zero row leaves a direction free.
struct Control {
  Vector3d position;
  Matrix3d whitening;
  std::vector<int> shifts;  ///< Indices into `Block::shifts`, which are added to `position`.
  /// The part of the first row's residual that comes from the point's own triangulation error. That error shrinks with
  /// the scene and would bias the scale, so it is modelled as proportional to the range.
  double own_error = 0;
  bool is_terrain = false;
};

/// An offset that many priors share, such as a datum error. It is estimated, with a zero-mean prior.
struct Shift {
  Vector3d sigma;
  Vector3d value = Vector3d::Zero();
  double kept = 0;  ///< Its correlation with the shift before it, if they form a Gauss-Markov process.
};

struct TiePoint {
  Vector3d position;
  std::vector<ImagePoint> seen;
  std::optional<Control> control;
  /// If parallax is too small to triangulate: a weak prior on the range from its first view.
  double guessed_range = 0;
  bool is_marked = false;  ///< A ground control point. It is screened beforehand, so it gets no robust loss.
};

/// A photogrammetric block: overlapping views and the tie points that join them.
struct Block {
  std::vector<Lens> lenses;
  std::vector<View> views;
  std::vector<TiePoint> points;
  std::vector<Shift> shifts;
  std::optional<int> telemetry_shift;  ///< The index of the shift that is added to every view's position prior.
  bool fits_readout_turns = false;     ///< Whether each view's `readout_turn` is an unknown.

  /// Returns its index.
  int addShift(const Vector3d& sigma, const Vector3d& value = Vector3d::Zero()) {
    shifts.push_back({sigma, value});
    return static_cast<int>(shifts.size()) - 1;
  }
  /// Adds a shift that a filter or a search has estimated. If it is far beyond its sigma, the sigma is inflated to its
  /// size.
  int addFoundShift(const Vector3d& sigma, const Vector3d& value);
  /// A view's position prior, with the shifts that apply to it.
  [[nodiscard]] Vector3d shiftedPrior(int view) const;

  /// Its attitude prior, with its wander.
  [[nodiscard]] Quaterniond turnedPrior(int view) const;
  /// Whether a view is too narrow to tell a turn from a shift, and so rests on its recorded attitude.
  [[nodiscard]] bool isNarrow(const View& view) const;
  [[nodiscard]] PosedCamera posed(int view) const {
    return {cameraOf(view), views[view].world_from_camera, shutterOf(view)};
  }
  [[nodiscard]] Shutter shutterOf(int view) const {
    const View& own = views[view];
    const Shutter known = own.motion.scaled(lenses[own.lens].readout_s);
    return {known.shift, known.turn + own.readout_turn.head<3>(), own.readout_turn.tail<3>()};
  }

  [[nodiscard]] bool namesGround() const {
    return std::ranges::any_of(views,
                               [](const View& view) { return view.height_prior && view.height_prior->names_place; });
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
/// A view with no IMU needs this many tie points, or they are dropped and only its telemetry places it.
constexpr int kFewestPointsPerView = 10;

/// Drops the image points whose residuals exceed `sigmas`, the tie points of views that are left with too few, and then
/// the tie points with fewer than two views, or with none if they have control. Marked points stay whole.
void dropOutliers(Block& block, double sigmas);
std::vector<int> pointsPerView(const Block& block);

/// By view, the RMS residual of its tie points (px), or zero.
std::vector<double> rmsPerView(const Block& block);

}  // namespace triptych::nav
