#include "nav/filter/filter.h"

#include "nav/geometry/rotation.h"

namespace triptych::nav {

Filter::Filter(const WorldFrame& world, const InertialState& start, const InertialMatrix& covariance)
    : world_(world),
      state_{start},
      prior_{VectorXd::Zero(kInertialSize), covariance, MatrixXd(kInertialSize, 0)},
      best_(prior_),
      corrected_t_(start.t),
      corrected_variances_(covariance.diagonal()) {}

MatrixXd Filter::covariance(const std::vector<BlockId>& blocks) const {
  std::vector<BlockId> wanted{BlockId::inertial()};
  wanted.insert(wanted.end(), blocks.begin(), blocks.end());
  const std::vector<int> indices = state_.indicesOf(wanted);
  Belief part{best_.mean(indices), best_.covariance(indices, indices), MatrixXd(indices.size(), 0)};
  part.propagate(pending_transition_, pending_noise_);
  std::vector<int> rows;
  int next = kInertialSize;
  for (const BlockId block : blocks) {
    for (int i = 0; i < block.size(); ++i, ++next) rows.push_back(block == BlockId::inertial() ? i : next);
  }
  return part.covariance(rows, rows);
}

MatrixXd Filter::statedCovariance(BlockId block) const {
  MatrixXd by_parameters = best_.sensitivity.middleRows(state_.offsetOf(block), block.size());
  if (block == BlockId::inertial()) by_parameters = MatrixXd(pending_transition_) * by_parameters;
  return covariance({block}) + MatrixXd(by_parameters * by_parameters.transpose());
}

double Filter::positionVariance() const {
  return covariance({BlockId::inertial()}).diagonal().segment<3>(kPosition).sum();
}

Matrix6d Filter::relativeCovariance(int first_frame, int second_frame) const {
  MatrixXd difference(6, 12);
  difference << -carriedError(state_.poses.at(first_frame), state_.poses.at(second_frame)), Matrix6d::Identity();
  return difference * covariance({BlockId::pose(first_frame), BlockId::pose(second_frame)}) * difference.transpose();
}

void Filter::propagate(const ImuSample& from, const ImuSample& to, const ImuModel& imu) {
  const InertialState next = integrate(world_, state_.inertial, from, to);
  const InertialMatrix transition = errorTransition(world_, state_.inertial, next);
  addStep(transition,
          (noiseRate(inTurn(noise_scale_.appliedTo(imu), state_.inertial, from)) +
           secondOrderRate(corrected_variances_, to.t - corrected_t_)) *
              (to.t - from.t),
          pending_noise_);
  applyTransition(transition, pending_transition_);
  state_.inertial = next;
}

void Filter::inflate(const InertialVector& variance) {
  pending_noise_.diagonal() += variance;
}

void Filter::inflatePositions(const std::vector<BlockId>& blocks, const Vector3d& variances) {
  flushPropagation();
  MatrixXd along = MatrixXd::Zero(state_.size(), 3);
  for (const BlockId block : blocks) along.middleRows<3>(state_.offsetOf(block) + kPosition).setIdentity();
  // Held rows do not observe a common shift of all poses, nor any map, so both beliefs gain the same covariance.
  for (Belief* belief : {&prior_, &best_}) belief->covariance += along * variances.asDiagonal() * along.transpose();
}

void Filter::inflateAtEpoch(const MatrixXd& covariance) {
  if (covariance.size() == 0) return;
  flushPropagation();
  prior_.covariance += prior_.transition * covariance * prior_.transition.transpose();
  carryRotationAlong(settle());
}

void Filter::flushPropagation() {
  for (Belief* belief : {&prior_, &best_}) belief->propagate(pending_transition_, pending_noise_);
  pending_transition_.setIdentity();
  pending_noise_.setZero();
}

void Filter::select(const std::vector<int>& indices) {
  for (Belief* belief : {&prior_, &best_}) belief->select(indices);
}

void Filter::addPose(int frame, const Pose& body_from_camera, double gimbal_sigma) {
  if (!state_.poses.empty() && frame <= state_.newestFrame()) throw std::logic_error("Frame numbers must rise");
  flushPropagation();
  const Pose& world_from_body = state_.inertial.world_from_body;
  MatrixXd jacobian = MatrixXd::Identity(6, state_.size());
  jacobian.block<3, 3>(kPosition, kAttitude) = -skew(world_from_body.rotation * body_from_camera.position);
  Matrix6d noise = Matrix6d::Zero();
  noise.diagonal().segment<3>(kAttitude).setConstant(square(gimbal_sigma));
  for (Belief* belief : {&prior_, &best_}) belief->augment(jacobian, noise);
  state_.poses[frame] = world_from_body * body_from_camera;
}

void Filter::addPose(int frame, const Pose& body_from_camera, double gimbal_sigma, BlockId errors,
                     const Matrix3d& turn_by_errors) {
  const Quaterniond turn = expRotation(turn_by_errors * state_.shifts.at(errors.index));
  addPose(frame, {turn * body_from_camera.rotation, body_from_camera.position}, gimbal_sigma);
  MatrixXd by_errors = MatrixXd::Zero(state_.size(), 3);
  by_errors.middleRows<3>(state_.offsetOf(BlockId::pose(frame)) + kAttitude) =
      state_.inertial.world_from_body.rotation * turn_by_errors;
  for (Belief* belief : {&prior_, &best_}) belief->shear(by_errors, state_.offsetOf(errors));
}

void Filter::consider(const MatrixXd& by_parameters) {
  for (Belief* belief : {&prior_, &best_}) {
    belief->sensitivity.conservativeResizeLike(MatrixXd::Zero(state_.size(), by_parameters.cols()));
    belief->sensitivity.bottomRows(by_parameters.rows()) += by_parameters;
  }
}

void Filter::addShift(int map, const Vector3d& sigmas) {
  const int size = state_.size();
  for (Belief* belief : {&prior_, &best_}) belief->augment(MatrixXd::Zero(3, size), sigmas.cwiseAbs2().asDiagonal());
  std::vector<int> order = state_.indicesOf(state_.blocks());
  state_.shifts[map].setZero();
  order.insert(order.begin() + state_.offsetOf(BlockId::shift(map)), {size, size + 1, size + 2});
  select(order);
}

void Filter::decayShift(BlockId shift, double kept) {
  flushPropagation();
  const int offset = state_.offsetOf(shift);
  for (Belief* belief : {&prior_, &best_}) {
    belief->turn(offset, kept * Matrix3d::Identity());
    belief->covariance.diagonal().segment<3>(offset).array() += 1 - square(kept);
  }
  state_.shifts.at(shift.index) *= kept;
}

BlockId Filter::addKept(const Pose& pose) {
  state_.kept[next_kept_] = pose;
  return BlockId::kept(next_kept_++);
}

BlockId Filter::keepPose(int frame) {
  std::vector<BlockId> blocks = state_.blocks();
  blocks.insert(blocks.end() - std::ssize(state_.poses), BlockId::pose(frame));
  select(state_.indicesOf(blocks));
  return addKept(state_.poses.at(frame));
}

std::vector<BlockId> Filter::recallPoses(const std::vector<Pose>& poses, const MatrixXd& covariance,
                                         const MatrixXd& cross, const MatrixXd& sensitivity) {
  for (Belief* belief : {&prior_, &best_}) {
    belief->adjoin(belief->transition * cross, covariance);
    belief->sensitivity.bottomLeftCorner(sensitivity.rows(), sensitivity.cols()) = sensitivity;
  }
  std::vector<int> order = state_.indicesOf(state_.blocks());
  for (int i = 0; i < covariance.rows(); ++i)
    order.insert(order.end() - 6 * std::ssize(state_.poses), state_.size() + i);
  select(order);
  std::vector<BlockId> blocks;
  blocks.reserve(poses.size());
  for (const Pose& pose : poses) blocks.push_back(addKept(pose));
  return blocks;
}

void Filter::removePose(BlockId block) {
  if (std::ranges::count(held_.blocks, block) > 0) throw std::logic_error("Held rows need that pose");
  std::vector<BlockId> staying = state_.blocks();
  std::erase(staying, block);
  select(state_.indicesOf(staying));
  (block.kind == BlockId::Kind::kKept ? state_.kept : state_.poses).erase(block.index);
}

Belief Filter::closeEpoch() {
  flushPropagation();
  Belief passed = prior_;
  prior_.transition.setIdentity(state_.size(), state_.size());
  prior_.information_vector.setZero(state_.size());
  best_.information_vector = prior_.information_vector;
  Belief with_held = prior_;
  with_held.condition(held_, state_.indicesOf(held_.blocks));
  best_.transition = std::move(with_held.transition);
  return passed;
}

// The poses move from the state to the prior's mean, so their errors shear as in `carryRotationAlong`.
CommittedPoses Filter::committed(const std::vector<BlockId>& poses) const {
  CommittedPoses result{.from_error = MatrixXd::Zero(6 * std::ssize(poses), state_.size())};
  for (const BlockId block : poses) {
    const Eigen::Index row = 6 * std::ssize(result.poses);
    const Vector6d mean = prior_.mean.segment<6>(state_.offsetOf(block));
    result.poses.push_back(corrected(state_.pose(block), mean));
    result.from_error.block<6, 6>(row, state_.offsetOf(block)).setIdentity();
    result.from_error.block<3, 3>(row + kPosition, kAttitude) = -skew(mean.segment<3>(kPosition));
  }
  result.covariance = result.from_error * prior_.covariance * result.from_error.transpose();
  result.sensitivity = result.from_error * prior_.sensitivity;
  return result;
}

}  // namespace triptych::nav
