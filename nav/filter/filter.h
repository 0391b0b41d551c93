#pragma once

#include "nav/filter/rows.h"

namespace triptych::nav {

/// Observations linearised at one state, with their cost there: the sum of squared whitened residuals, or a robust one.
struct Linearisation {
  Rows rows;
  double cost = 0;
};

/// Observations that the filter may linearise again and again.
class Model {
 public:
  virtual ~Model() = default;
  virtual Linearisation linearise(const State& state) = 0;
  /// Called each time the fit has converged. The model may drop outliers or change weights, and returns whether it did.
  virtual bool revise(const State& state) = 0;
};

/// The error-state Kalman filter, on the inertial state and a window of camera poses. A value: copy it to try an
/// update.
///
/// Observations are either *committed*, which is for good, or *held*. Held rows count in the estimate and its
/// covariance but stay out of the prior, so the next frame can replace them by longer tracks at a better linearisation
/// point. Each observation thus acts at once, and is still counted only once.
class Filter {
 public:
  Filter(const WorldFrame& world, const InertialState& start, const InertialMatrix& covariance);

  [[nodiscard]] const WorldFrame& world() const { return world_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] MatrixXd covariance(const std::vector<BlockId>& blocks) const;
  /// Of the second pose's error, less the part that moves both poses as one.
  [[nodiscard]] Matrix6d relativeCovariance(int first_frame, int second_frame) const;
  [[nodiscard]] const ImuNoiseScale& noiseScale() const { return noise_scale_; }
  void setNoiseScale(const ImuNoiseScale& scale) { noise_scale_ = scale; }

  /// Advances from `from.t`, the state's own time, to `to.t`.
  void propagate(const ImuSample& from, const ImuSample& to, const ImuModel& imu);
  /// Adds variance to the inertial errors, for a fault that the IMU's model does not cover.
  void widen(const InertialVector& variance);

  /// Adds the camera's present pose. `gimbal_sigma` (rad) is an attitude error common to the whole frame.
  /// Frame numbers must rise.
  void addPose(int frame, const Pose& body_from_camera, double gimbal_sigma);
  /// Marginalises a pose. No held row may depend on it.
  void removePose(int frame);

  /// The squared Mahalanobis length of the rows' residual.
  [[nodiscard]] double chiSquare(const Rows& rows) const;
  /// Commits rows that observe the state against the Earth, as GNSS does.
  void updateAbsolute(const Rows& rows);

  /// Moves the estimate to the least cost of the prior plus `model`, by damped Gauss-Newton, and holds the model's rows
  /// in place of any held before. For observations that are blind to a shift or turn of the whole flight, as images
  /// are.
  void fitRelative(Model& model, int max_iterations);
  /// Commits one set of such rows and holds another, both linearised at the present state.
  void updateRelative(const Rows& committed, Rows held);

 private:
  /// A Gaussian on the error of `state_`.
  struct Belief {
    VectorXd mean;
    MatrixXd covariance;
  };

  void flushPropagation();
  [[nodiscard]] Belief conditioned(Belief belief, const Rows& rows) const;
  [[nodiscard]] VectorXd pullOf(const Rows& rows) const;
  void moveBy(const VectorXd& step);
  MatrixXd carryRotationAlong(const VectorXd& step);
  void turnAttitudeErrors(const VectorXd& step);
  VectorXd settle();
  Rows descend(Model& model, int max_iterations, VectorXd& pull);

  WorldFrame world_;
  State state_;
  ImuNoiseScale noise_scale_;
  Belief prior_;  ///< From committed rows alone. Its mean is not zero while rows are held.
  Rows held_;
  MatrixXd covariance_;  ///< From committed and held rows.
  // Propagation is gathered here, and reaches the large matrices only when an update needs them.
  InertialMatrix pending_transition_ = InertialMatrix::Identity();
  InertialMatrix pending_noise_ = InertialMatrix::Zero();
};

}  // namespace triptych::nav
