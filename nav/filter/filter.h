#pragma once

#include "nav/filter/belief.h"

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
  virtual bool revise(const State& /*state*/) { return false; }
  /// Rough rows that bring a distant state near enough to linearise at, or none. They choose only where a fit begins.
  virtual Rows guess(const State& /*state*/) { return {}; }
};

/// Poses as the committed rows alone estimate them. No later noise is correlated with their error.
struct CommittedPoses {
  std::vector<Pose> poses;
  MatrixXd covariance;
  MatrixXd from_error;  ///< Gives their errors from the filter's committed one.
};

/// The error-state Kalman filter, on the inertial state and a window of camera poses. A value: copy it to try an
/// update.
///
/// Observations are either *committed*, which is for good, or *held*. Held rows count in the estimate and its
/// covariance but stay out of the prior, so the next frame can replace them by longer tracks at a better linearisation
/// point. Each observation thus acts at once, and is still counted only once.
class Filter {
 public:
  /// The weight of a row that has no noise, on an error whose sigma is about one.
  static constexpr double kExact = 1e3;

  Filter(const WorldFrame& world, const InertialState& start, const InertialMatrix& covariance);

  [[nodiscard]] const WorldFrame& world() const { return world_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] MatrixXd covariance(const std::vector<BlockId>& blocks) const;
  /// Of the present position, summed over its axes.
  [[nodiscard]] double positionVariance() const;
  /// Of the second pose's error, less the part that moves both poses as one.
  [[nodiscard]] Matrix6d relativeCovariance(int first_frame, int second_frame) const;
  [[nodiscard]] const ImuNoiseScale& noiseScale() const { return noise_scale_; }
  void setNoiseScale(const ImuNoiseScale& scale) { noise_scale_ = scale; }

  /// Advances from `from.t`, the state's own time, to `to.t`.
  void propagate(const ImuSample& from, const ImuSample& to, const ImuModel& imu);
  /// Adds variance to the inertial errors, for a fault that the IMU's model does not cover.
  void inflate(const InertialVector& variance);
  /// Adds one and the same error to the positions of several blocks, with these variances.
  void inflatePositions(const std::vector<BlockId>& blocks, const Vector3d& variances);
  /// Adds to the covariance that the error had at the last checkpoint, as covariance intersection asks. An empty matrix
  /// adds nothing.
  void inflateAtEpoch(const MatrixXd& covariance);

  /// Adds the camera's present pose to the window. `gimbal_sigma` (rad) is an attitude error common to the whole frame.
  /// Frame numbers must rise.
  void addPose(int frame, const Pose& body_from_camera, double gimbal_sigma);
  /// Adds a map's shift, which is zero at first.
  void addShift(int map, const Vector3d& sigmas);
  /// Copies a pose of the window. The copy is estimated with the rest until it is removed.
  BlockId keepPose(int frame);
  /// Adds kept poses from outside. `cross` is the covariance of their errors with the error at the last checkpoint.
  /// The next checkpoint's fold has columns for them, after the others.
  std::vector<BlockId> recallPoses(const std::vector<Pose>& poses, const MatrixXd& covariance, const MatrixXd& cross);
  /// Marginalises a pose. No held row may depend on it.
  void removePose(BlockId block);

  /// The squared Mahalanobis length of the rows' residual.
  [[nodiscard]] double chiSquare(const Rows& rows) const;
  /// Commits rows that observe the state against the Earth, as GNSS does.
  void updateAbsolute(const Rows& rows);

  /// Takes back such an update of a kept pose, which moved that by `correction` and took `gained` from its covariance.
  /// It is exact if nothing has told of that pose since.
  void withdraw(BlockId pose, const Vector6d& correction, const Matrix6d& gained);
  /// Moves the estimate to the least cost of the prior plus `model`, and holds the model's rows in place of any held
  /// before. For observations that are blind to a shift or turn of the whole flight, as images are. Each revision of
  /// the model gets up to `iterations` steps of damped Gauss-Newton; one iteration is a plain Kalman update.
  void fitRelative(Model& model, int iterations);
  /// The same fit, but the model's rows are committed and the held ones stay. Returns the move's chi-square.
  double commitRelative(Model& model, int iterations);
  /// Commits the value of an error from outside, such as another filter's innovation. `cross` and the next checkpoint's
  /// fold are as for `recallPoses`.
  void learn(const MatrixXd& covariance, const MatrixXd& cross, const VectorXd& value);
  /// Commits one set of such rows and holds another, both linearised at the present state.
  void updateRelative(const Rows& committed, Rows held);

  /// Returns the committed belief, whose fold runs from the checkpoint before, and begins a new fold.
  Belief closeEpoch();
  /// How a block's error depends on the error at the last checkpoint. Before the first, it has no columns.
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
  double corrected_t_;  ///< When an update last moved the state, and what it left uncertain.
  InertialVector corrected_variances_;
  int next_kept_ = 0;
  // Propagation is gathered here, and reaches the large matrices only when an update needs them.
  InertialMatrix pending_transition_ = InertialMatrix::Identity();
  InertialMatrix pending_noise_ = InertialMatrix::Zero();
};

}  // namespace triptych::nav
