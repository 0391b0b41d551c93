#include "nav/filter/filter.h"

#include <numeric>

#include <Eigen/Cholesky>

#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

MatrixXd innovationCovariance(const Rows& rows, const MatrixXd& covariance) {
  MatrixXd result = rows.jacobian * covariance * rows.jacobian.transpose();
  result.diagonal().array() += 1;
  return result;
}

void propagateCovariance(MatrixXd& covariance, const MatrixXd& transition, const InertialMatrix& noise) {
  covariance.topRows(kInertialSize) = transition * covariance.topRows(kInertialSize);
  covariance.leftCols(kInertialSize) = covariance.leftCols(kInertialSize) * transition.transpose();
  covariance.topLeftCorner<kInertialSize, kInertialSize>() += noise;
}

/// Appends the errors `jacobian * old errors + noise`.
void augment(MatrixXd& covariance, const MatrixXd& jacobian, const Matrix6d& noise) {
  const Eigen::Index size = covariance.rows();
  const MatrixXd cross = jacobian * covariance;
  covariance.conservativeResize(size + 6, size + 6);
  covariance.bottomLeftCorner(6, size) = cross;
  covariance.topRightCorner(size, 6) = cross.transpose();
  covariance.bottomRightCorner<6, 6>() = MatrixXd(cross * jacobian.transpose()) + noise;
}

}  // namespace

Filter::Filter(const WorldFrame& world, const InertialState& start, const InertialMatrix& covariance)
    : world_(world), state_{start}, prior_{VectorXd::Zero(kInertialSize), covariance}, covariance_(covariance) {}

MatrixXd Filter::covariance(const std::vector<BlockId>& blocks) const {
  MatrixXd present = covariance_;
  propagateCovariance(present, pending_transition_, pending_noise_);
  const std::vector<int> indices = state_.indicesOf(blocks);
  return present(indices, indices);
}

Matrix6d Filter::relativeCovariance(int first_frame, int second_frame) const {
  MatrixXd difference(6, 12);
  difference << -carriedError(state_, first_frame, second_frame), Matrix6d::Identity();
  return difference * covariance({BlockId::pose(first_frame), BlockId::pose(second_frame)}) * difference.transpose();
}

void Filter::propagate(const ImuSample& from, const ImuSample& to, const ImuModel& imu) {
  const InertialState next = integrate(world_, state_.inertial, from, to);
  const InertialMatrix transition = errorTransition(world_, state_.inertial, next);
  const InertialVector half_noise = noiseRate(noise_scale_.appliedTo(imu)) * (to.t - from.t) / 2;
  pending_noise_.diagonal() += half_noise;
  pending_noise_ = transition * pending_noise_ * transition.transpose();
  pending_noise_.diagonal() += half_noise;
  pending_transition_ = transition * pending_transition_;
  state_.inertial = next;
}

void Filter::widen(const InertialVector& variance) {
  pending_noise_.diagonal() += variance;
}

void Filter::flushPropagation() {
  propagateCovariance(prior_.covariance, pending_transition_, pending_noise_);
  propagateCovariance(covariance_, pending_transition_, pending_noise_);
  prior_.mean.head<kInertialSize>() = pending_transition_ * prior_.mean.head<kInertialSize>();
  pending_transition_.setIdentity();
  pending_noise_.setZero();
}

void Filter::addPose(int frame, const Pose& body_from_camera, double gimbal_sigma) {
  if (!state_.poses.empty() && frame <= state_.poses.rbegin()->first) throw std::logic_error("Frame numbers must rise");
  flushPropagation();
  const Pose& world_from_body = state_.inertial.world_from_body;
  MatrixXd jacobian = MatrixXd::Identity(6, state_.size());
  jacobian.block<3, 3>(kPosition, kAttitude) = -skew(world_from_body.rotation * body_from_camera.position);
  Matrix6d noise = Matrix6d::Zero();
  noise.diagonal().segment<3>(kAttitude).setConstant(square(gimbal_sigma));

  const Vector6d mean = jacobian * prior_.mean;
  prior_.mean.conservativeResize(state_.size() + 6);
  prior_.mean.tail<6>() = mean;
  augment(prior_.covariance, jacobian, noise);
  augment(covariance_, jacobian, noise);
  state_.poses[frame] = world_from_body * body_from_camera;
}

void Filter::removePose(int frame) {
  if (std::ranges::count(held_.blocks, BlockId::pose(frame)) > 0) throw std::logic_error("Held rows need that pose");
  std::vector<int> kept(state_.size());
  std::iota(kept.begin(), kept.end(), 0);
  const auto first = kept.begin() + state_.offsetOf(BlockId::pose(frame));
  kept.erase(first, first + 6);
  prior_ = {prior_.mean(kept), prior_.covariance(kept, kept)};
  covariance_ = MatrixXd(covariance_(kept, kept));
  state_.poses.erase(frame);
}

double Filter::chiSquare(const Rows& rows) const {
  return squaredMahalanobis(rows.residual, innovationCovariance(rows, covariance(rows.blocks)));
}

Filter::Belief Filter::conditioned(Belief belief, const Rows& rows) const {
  if (rows.empty()) return belief;
  const std::vector<int> indices = state_.indicesOf(rows.blocks);
  const MatrixXd cross = rows.jacobian * MatrixXd(belief.covariance(indices, Eigen::all));
  const MatrixXd gain = innovationCovariance(rows, belief.covariance(indices, indices)).ldlt().solve(cross).transpose();
  belief.mean += gain * (rows.residual - rows.jacobian * VectorXd(belief.mean(indices)));

  // Joseph's form: it stays positive when the rows are far more certain than the prior.
  const MatrixXd reduced = belief.covariance - gain * cross;
  const MatrixXd leftover = MatrixXd(reduced(Eigen::all, indices)) * rows.jacobian.transpose() - gain;
  const MatrixXd posterior = reduced - leftover * gain.transpose();
  belief.covariance = (posterior + posterior.transpose()) / 2;
  return belief;
}

/// The vector `pull` for which the rows move the prior's mean by `covariance * pull`, at a prior cost of
/// `pull' covariance pull`. It spares inverting a covariance that is singular whenever a pose has just been added.
VectorXd Filter::pullOf(const Rows& rows) const {
  VectorXd pull = VectorXd::Zero(state_.size());
  if (rows.empty()) return pull;
  const std::vector<int> indices = state_.indicesOf(rows.blocks);
  const VectorXd innovation = rows.residual - rows.jacobian * VectorXd(prior_.mean(indices));
  const VectorXd weighted = innovationCovariance(rows, prior_.covariance(indices, indices)).ldlt().solve(innovation);
  pull(indices) = VectorXd(rows.jacobian.transpose() * weighted);
  return pull;
}

void Filter::moveBy(const VectorXd& step) {
  if (!held_.empty()) held_.residual -= held_.jacobian * VectorXd(step(state_.indicesOf(held_.blocks)));
  state_ = state_.correctedBy(step);
  prior_.mean -= step;
}

// Turning the whole flight by e moves each position and velocity x by e x x, so that direction of the error shifts when
// the estimate takes a step. Shifting the errors with it, by e x step, keeps images blind to heading at every
// linearisation point. This is the invariant filter's property, with the errors left in plain coordinates.
// Returns the shift for each unit of attitude error.
MatrixXd Filter::carryRotationAlong(const VectorXd& step) {
  MatrixXd shift = MatrixXd::Zero(state_.size(), 3);
  for (const int offset : state_.worldVectorOffsets()) shift.middleRows<3>(offset) = -skew(step.segment<3>(offset));
  prior_.mean += shift * VectorXd(prior_.mean.segment<3>(kAttitude));
  for (MatrixXd* matrix : {&prior_.covariance, &covariance_}) {
    *matrix += shift * MatrixXd(matrix->middleRows<3>(kAttitude));
    *matrix += MatrixXd(matrix->middleCols<3>(kAttitude)) * shift.transpose();
  }
  return shift;
}

// In steady flight, fixes are blind to a turn about the specific force, and to a tilt that a bias makes up for. Both
// directions move when the estimate of attitude or bias takes a step. Turning the attitude errors with them keeps the
// filter from reading a heading out of its own corrections.
void Filter::turnAttitudeErrors(const VectorXd& step) {
  const Vector3d bias_step = state_.inertial.world_from_body.rotation * step.segment<3>(kAccelBias);
  const Vector3d force_turn = Vector3d::UnitZ().cross(bias_step) / kStandardGravity;
  const Matrix3d turn = expRotation(step.segment<3>(kAttitude) + force_turn).toRotationMatrix();
  std::vector<int> offsets{kAttitude};
  for (const auto& [frame, pose] : state_.poses) offsets.push_back(state_.offsetOf(BlockId::pose(frame)) + kAttitude);
  for (const int at : offsets) {
    prior_.mean.segment<3>(at) = turn * prior_.mean.segment<3>(at);
    for (MatrixXd* matrix : {&prior_.covariance, &covariance_}) {
      matrix->middleRows<3>(at) = turn * matrix->middleRows<3>(at);
      matrix->middleCols<3>(at) = matrix->middleCols<3>(at) * turn.transpose();
    }
  }
}

/// Moves the estimate to the mean of the prior with the held rows, and returns the step.
VectorXd Filter::settle() {
  Belief best = conditioned(prior_, held_);
  covariance_ = std::move(best.covariance);
  moveBy(best.mean);
  return std::move(best.mean);
}

void Filter::updateAbsolute(const Rows& rows) {
  flushPropagation();
  prior_ = conditioned(std::move(prior_), rows);
  turnAttitudeErrors(settle());
}

void Filter::updateRelative(const Rows& committed, Rows held) {
  flushPropagation();
  prior_ = conditioned(std::move(prior_), committed);
  held_ = std::move(held);
  carryRotationAlong(settle());
}

void Filter::fitRelative(Model& model, int max_iterations) {
  flushPropagation();
  VectorXd pull = pullOf(held_);
  held_ = {};
  Rows rows = descend(model, max_iterations, pull);
  while (model.revise(state_)) rows = descend(model, max_iterations, pull);
  held_ = std::move(rows);
  carryRotationAlong(settle());
}

/// Gauss-Newton with step halving. `pull` says how far the state is from the prior's mean, and moves with it.
Rows Filter::descend(Model& model, int max_iterations, VectorXd& pull) {
  constexpr double kNegligibleGain = 0.5;  // In chi-square: well inside the estimate's own uncertainty.
  constexpr int kHalvings = 5;
  const auto priorCost = [&](const VectorXd& at) { return at.dot(prior_.covariance * at); };
  Linearisation present = model.linearise(state_);
  double cost = present.cost + priorCost(pull);

  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const double cost_before = cost;
    const VectorXd target_pull = pullOf(present.rows);
    const VectorXd full_step = prior_.mean + prior_.covariance * target_pull;
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double share = std::ldexp(1.0, -halving);
      const VectorXd trial_pull = pull + share * (target_pull - pull);
      Linearisation trial = model.linearise(state_.correctedBy(share * full_step));
      const double trial_cost = trial.cost + priorCost(trial_pull);
      if (!(trial_cost < cost + kNegligibleGain)) continue;
      moveBy(share * full_step);
      const MatrixXd shift = carryRotationAlong(share * full_step);
      pull = trial_pull;
      pull.segment<3>(kAttitude) -= VectorXd(shift.transpose() * trial_pull);
      present = std::move(trial);
      cost = trial_cost;
      break;
    }
    if (cost_before - cost < kNegligibleGain) break;
  }
  return std::move(present.rows);
}

}  // namespace triptych::nav
