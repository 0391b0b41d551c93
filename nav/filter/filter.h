#pragma once

#include "nav/filter/belief.h"

namespace triptych::nav {

/// Observations linearised at one state, with their cost there: the sum of squared whitened residuals, or a robust one.
struct Linearisation {
  Rows rows;
  double cost = 0;
};

/// A measurement model that the filter can relinearise in an iterated update.
class Model {
 public:
  virtual ~Model() = default;
  virtual Linearisation linearise(const State& state) = 0;
  /// Called each time the fit has converged. The model may drop outliers or change weights, and returns whether it did.
  virtual bool revise(const State& /*state*/) { return false; }
  /// Approximate rows that bring a distant state near enough to linearise, or none. They only set the fit's starting
  /// point.
  virtual Rows guess(const State& /*state*/) { return {}; }
};

/// Poses as estimated from the committed rows alone, so that no later measurement noise is correlated with their
/// errors.
struct CommittedPoses {
  std::vector<Pose> poses;
  MatrixXd covariance;
  MatrixXd from_error;   ///< The Jacobian of their errors by the filter's committed error.
  MatrixXd sensitivity;  ///< And that by the consider parameters.
};

/// The error-state EKF, on the inertial state and a sliding window of cloned camera poses, as in the MSCKF. It is a
/// value type: copy it to try an update.
///
/// Observations are either *committed*, which is permanent, or *held*. Held rows count in the estimate and its
/// covariance but stay out of the prior, so the next frame can replace them by longer tracks at a better linearisation
/// point. Each observation thus acts at once, and is still counted only once.
class Filter {
 public:
  /// The weight that stands in for a noise-free measurement of an error whose sigma is about one.
  static constexpr double kExact = 1e3;

  Filter(const WorldFrame& world, const InertialState& start, const InertialMatrix& covariance);

  [[nodiscard]] const WorldFrame& world() const { return world_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] MatrixXd covariance(const std::vector<BlockId>& blocks) const;
  /// A block's covariance for the results, with the consider parameters' share. Gates and gains use the one above.
  [[nodiscard]] MatrixXd statedCovariance(BlockId block) const;
  /// The trace of the present position's covariance (m^2).
  [[nodiscard]] double positionVariance() const;
  /// The covariance of the second pose's error relative to the first, without the rigid motion that they share.
  [[nodiscard]] Matrix6d relativeCovariance(int first_frame, int second_frame) const;
  [[nodiscard]] const ImuNoiseScale& noiseScale() const { return noise_scale_; }
  void setNoiseScale(const ImuNoiseScale& scale) { noise_scale_ = scale; }

  /// Advances from `from.t`, the state's own time, to `to.t`.
  void propagate(const ImuSample& from, const ImuSample& to, const ImuModel& imu);
  /// Adds variance to the inertial errors, for a fault that the IMU's model does not cover.
  void inflate(const InertialVector& variance);
  /// Inflates several blocks' positions by one fully correlated error with these variances.
  void inflatePositions(const std::vector<BlockId>& blocks, const Vector3d& variances);
  /// Inflates the covariance that the error had at the start of the epoch, for covariance intersection. An empty matrix
  /// adds nothing.
  void inflateAtEpoch(const MatrixXd& covariance);

  /// Clones the camera's present pose into the window. `gimbal_sigma` (rad) is an attitude error common to the whole
  /// frame. Frame numbers must rise.
  void addPose(int frame, const Pose& body_from_camera, double gimbal_sigma);
  /// The same, for a camera that is also turned in the body frame by `turn_by_errors` times the shift `errors`.
  void addPose(int frame, const Pose& body_from_camera, double gimbal_sigma, BlockId errors,
               const Matrix3d& turn_by_errors);
  /// Gives the pose just added a further error of `by_parameters` times the consider parameters, which are never
  /// estimated. They have unit variance, and are the same at every call.
  void consider(const MatrixXd& by_parameters);
  /// Adds a state for a map's position offset, with an initial value of zero.
  void addShift(int map, const Vector3d& sigmas);
  /// Advances a shift as a Gauss-Markov process of unit variance, of which the share `kept` remains.
  void decayShift(BlockId shift, double kept);
  /// Copies a pose of the window. The copy is estimated with the rest until it is removed.
  BlockId keepPose(int frame);
  /// Adds stored poses to the state as kept poses. `cross` is the covariance of the error at the start of the epoch
  /// with their errors. This epoch's state transition gains columns for them, after the others. `sensitivity` is as in
  /// `CommittedPoses`, or empty.
  std::vector<BlockId> recallPoses(const std::vector<Pose>& poses, const MatrixXd& covariance, const MatrixXd& cross,
                                   const MatrixXd& sensitivity = {});
  /// Marginalises a pose. No held row may depend on it.
  void removePose(BlockId block);

  /// The squared Mahalanobis length of the rows' residual.
  [[nodiscard]] double chiSquare(const Rows& rows) const;
  /// Commits rows that observe the state against the Earth, as GNSS does.
  void updateAbsolute(const Rows& rows);

  /// Undoes an absolute update of a kept pose, which moved it by `correction` and reduced its covariance by `gained`.
  /// This is exact if no later update has added information on that pose.
  void withdraw(BlockId pose, const Vector6d& correction, const Matrix6d& gained);
  /// An iterated EKF update: minimises the cost of the prior plus `model`, and holds the model's rows in place of any
  /// held before. It is for observations, such as images, in which global position and heading are unobservable. Each
  /// revision of the model gets up to `iterations` steps of damped Gauss-Newton; one iteration is a plain Kalman
  /// update.
  void fitRelative(Model& model, int iterations);
  /// The same fit, but the model's rows are committed and the held ones stay. Returns the move's chi-square.
  double commitRelative(Model& model, int iterations);
  /// Commits an exact observation of an external error, such as another filter's innovation. `cross` and the state
  /// transition are treated as in `recallPoses`.
  void learn(const MatrixXd& covariance, const MatrixXd& cross, const VectorXd& value);
  /// Commits one set of relative rows and holds another, both linearised at the present state.
  void updateRelative(const Rows& committed, Rows held);

  /// Ends the epoch and begins the next. Returns the committed belief, whose state transition spans the closed epoch.
  Belief closeEpoch();
  /// The state transition from the error at the start of the epoch to a block's. It has no columns until an epoch is
  /// closed.
  [[nodiscard]] MatrixXd transitionOf(BlockId block) const {
    return best_.transition.middleRows(state_.offsetOf(block), block.size());
  }
  [[nodiscard]] CommittedPoses committed(const std::vector<BlockId>& poses) const;

 private:
  void flushPropagation();
  void select(const std::vector<int>& indices);
  BlockId addKept(const Pose& pose);
  [[nodiscard]] VectorXd informationWithHeld(const Rows& rows) const;
  [[nodiscard]] double priorCost(const VectorXd& information, const VectorXd& step) const;
  void moveBy(const VectorXd& step);
  MatrixXd carryRotationAlong(const VectorXd& step);
  void turnAttitudeErrors(const VectorXd& step);
  VectorXd settle();
  VectorXd stride(const VectorXd& step, VectorXd information);
  Rows descend(Model& model, int steps, VectorXd& information);
  Rows converge(Model& model, int iterations, VectorXd information);

  WorldFrame world_;
  State state_;
  ImuNoiseScale noise_scale_;
  Belief prior_;  ///< From committed rows alone. Its mean is not zero while rows are held.
  Rows held_;
  Belief best_;         ///< From committed and held rows. Its mean is zero.
  double corrected_t_;  ///< The time of the last update, and the inertial variances after it.
  InertialVector corrected_variances_;
  int next_kept_ = 0;
  // Propagation is gathered here, and reaches the large matrices only when an update needs them.
  InertialMatrix pending_transition_ = InertialMatrix::Identity();
  InertialMatrix pending_noise_ = InertialMatrix::Zero();
};

}  // namespace triptych::nav
