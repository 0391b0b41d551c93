// The filter's updates. Its propagation and the layout of its state are in filter.cpp.
#include <numeric>
#include <utility>

#include <Eigen/Cholesky>

#include "nav/filter/filter.h"
#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/rotation.h"

namespace triptych::nav {

double Filter::chiSquare(const Rows& rows) const {
  return squaredMahalanobis(rows.residual, innovationCovariance(rows, covariance(rows.blocks)));
}

VectorXd Filter::informationWithHeld(const Rows& rows) const {
  const Rows all = stacked(held_, rows);
  return prior_.informationVectorOf(all, state_.indicesOf(all.blocks));
}

/// The cost of the prior and the held rows at a state `step` from the present one. `information` is the information
/// vector of that state's offset from the prior's mean.
double Filter::priorCost(const VectorXd& information, const VectorXd& step) const {
  const double cost = information.dot(prior_.covariance * information);
  if (held_.empty()) return cost;
  return cost + (held_.residual - held_.jacobian * VectorXd(step(state_.indicesOf(held_.blocks)))).squaredNorm();
}

void Filter::moveBy(const VectorXd& step) {
  if (!held_.empty()) held_.residual -= held_.jacobian * VectorXd(step(state_.indicesOf(held_.blocks)));
  state_ = state_.correctedBy(step);
  prior_.mean -= step;
}

// Keeps heading unobservable to images at every linearisation point, as an invariant EKF does, but in plain error
// coordinates. Rotating the whole flight by e moves each position and velocity x by e x x, so the unobservable
// direction changes when the estimate takes a step. Shifting the errors by e x step follows it.
// Returns the shift for each unit of attitude error.
MatrixXd Filter::carryRotationAlong(const VectorXd& step) {
  MatrixXd shift = MatrixXd::Zero(state_.size(), 3);
  for (const int offset : state_.worldVectorOffsets()) shift.middleRows<3>(offset) = -skew(step.segment<3>(offset));
  for (Belief* belief : {&prior_, &best_}) belief->shear(shift);
  return shift;
}

// In steady flight, position fixes cannot observe a rotation about the specific force, nor a tilt that a bias cancels.
// Both directions move when the attitude or bias estimate takes a step. Rotating the attitude errors with them stops
// the filter from gaining spurious heading information from its own corrections.
void Filter::turnAttitudeErrors(const VectorXd& step) {
  const Vector3d bias_step = state_.inertial.world_from_body.rotation * step.segment<3>(kAccelBias);
  const Vector3d force_turn = Vector3d::UnitZ().cross(bias_step) / kStandardGravity;
  const Matrix3d turn = expRotation(step.segment<3>(kAttitude) + force_turn).toRotationMatrix();
  for (const int offset : state_.attitudeOffsets()) {
    for (Belief* belief : {&prior_, &best_}) belief->turn(offset, turn);
  }
}

/// Moves the estimate to the mean of the prior with the held rows, and returns the step.
VectorXd Filter::settle() {
  best_ = prior_;
  best_.condition(held_, state_.indicesOf(held_.blocks));
  VectorXd step = std::exchange(best_.mean, VectorXd::Zero(state_.size()));
  moveBy(step);
  corrected_t_ = state_.inertial.t;
  corrected_variances_ = best_.covariance.diagonal().head<kInertialSize>();
  return step;
}

void Filter::updateAbsolute(const Rows& rows) {
  flushPropagation();
  prior_.condition(rows, state_.indicesOf(rows.blocks));
  turnAttitudeErrors(settle());
}

// The update changed every other error only through its regression on that pose's error, and left the regression
// unchanged, so the same regression undoes it.
void Filter::withdraw(BlockId pose, const Vector6d& correction, const Matrix6d& gained) {
  flushPropagation();
  const MatrixXd cross = prior_.covariance.middleRows<6>(state_.offsetOf(pose));
  const MatrixXd regression = ldltSolve(cross.middleCols<6>(state_.offsetOf(pose)), cross).transpose();
  prior_.mean -= regression * correction;
  prior_.covariance += regression * gained * regression.transpose();
  turnAttitudeErrors(settle());
}

void Filter::updateRelative(const Rows& committed, Rows held) {
  flushPropagation();
  prior_.condition(committed, state_.indicesOf(committed.blocks));
  held_ = std::move(held);
  carryRotationAlong(settle());
}

void Filter::learn(const MatrixXd& covariance, const MatrixXd& cross, const VectorXd& value) {
  flushPropagation();
  std::vector<int> outside(value.size());
  std::iota(outside.begin(), outside.end(), state_.size());
  prior_.adjoin(prior_.transition * cross, covariance);
  prior_.condition({{}, kExact * MatrixXd::Identity(value.size(), value.size()), kExact * value}, outside);
  prior_.select(state_.indicesOf(state_.blocks()));
  carryRotationAlong(settle());
}

void Filter::fitRelative(Model& model, int iterations) {
  flushPropagation();
  VectorXd information = informationWithHeld({});
  held_ = {};
  held_ = converge(model, iterations, std::move(information));
  carryRotationAlong(settle());
}

double Filter::commitRelative(Model& model, int iterations) {
  flushPropagation();
  const auto costOf = [&](const VectorXd& information) {
    return priorCost(information, prior_.mean + prior_.covariance * information);
  };
  VectorXd information = informationWithHeld({});
  const double cost_before = costOf(information);
  const Rows rows = converge(model, iterations, std::move(information));
  const double chi_square = costOf(informationWithHeld(rows)) - cost_before;
  updateRelative(rows, held_);
  return chi_square;
}

/// Takes one step of an iterated update. `information` is the information vector of the new state, and is returned
/// transformed to the sheared errors.
VectorXd Filter::stride(const VectorXd& step, VectorXd information) {
  moveBy(step);
  information.segment<3>(kAttitude) -= VectorXd(carryRotationAlong(step).transpose() * information);
  return information;
}

/// Takes all steps but the last. The caller takes that one, as a Kalman update on the returned rows.
Rows Filter::converge(Model& model, int iterations, VectorXd information) {
  constexpr int kGuesses = 2;  // The second guess is made from the poses that the first has improved.
  for (int i = 0; iterations > 1 && i < kGuesses; ++i) {
    const Rows guess = model.guess(state_);
    if (guess.empty()) break;
    information = informationWithHeld(guess);
    information = stride(prior_.mean + prior_.covariance * information, information);
  }
  Rows rows = descend(model, iterations - 1, information);
  while (model.revise(state_)) rows = descend(model, iterations - 1, information);
  return rows;
}

/// Gauss-Newton with step halving. `information` is the information vector of the state's offset from the prior's mean,
/// and is updated with each step.
Rows Filter::descend(Model& model, int steps, VectorXd& information) {
  constexpr double kNegligibleGain = 0.5;  // In chi-square: well inside the estimate's own uncertainty.
  constexpr int kHalvings = 5;
  Linearisation present = model.linearise(state_);
  double cost = present.cost + priorCost(information, VectorXd::Zero(state_.size()));

  for (int step = 0; step < steps; ++step) {
    const double cost_before = cost;
    const VectorXd target_information = informationWithHeld(present.rows);
    const VectorXd full_step = prior_.mean + prior_.covariance * target_information;
    for (int halving = 0; halving < kHalvings; ++halving) {
      const double share = std::ldexp(1.0, -halving);
      const VectorXd trial_information = information + share * (target_information - information);
      Linearisation trial = model.linearise(state_.correctedBy(share * full_step));
      const double trial_cost = trial.cost + priorCost(trial_information, share * full_step);
      if (!(trial_cost < cost + kNegligibleGain)) continue;
      information = stride(share * full_step, trial_information);
      present = std::move(trial);
      cost = trial_cost;
      break;
    }
    if (cost_before - cost < kNegligibleGain) break;
  }
  return std::move(present.rows);
}

}  // namespace triptych::nav
