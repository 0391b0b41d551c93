#pragma once

#include "nav/filter/rows.h"

namespace triptych::nav {

/// An update's innovation: the measurement minus its prediction.
struct Innovation {
  VectorXd value;
  MatrixXd covariance;
  MatrixXd by_earlier;  ///< Its Jacobian by the error at the start of the epoch.

  /// `by_earlier` and `value`, scaled so that the covariance is the identity.
  [[nodiscard]] std::pair<MatrixXd, VectorXd> whitened() const;
};

/// The mean and covariance of the filter's error state.
///
/// Every step maps the error linearly and adds independent noise. The state transition `transition` is the product of
/// those maps since the epoch began, so it carries any cross-covariance from then to the present.
struct Belief {
  VectorXd mean;
  MatrixXd covariance;
  MatrixXd transition;
  /// The information vector of this epoch's updates. Times the covariance at the epoch's start, it corrects the error
  /// then.
  VectorXd information_vector = VectorXd::Zero(transition.cols());
  Innovation last{};  ///< Of the last update.
  /// The error's Jacobian by the consider parameters, each in its own sigmas. They have no part in any gain.
  MatrixXd sensitivity = MatrixXd(mean.size(), 0);

  /// Advances the inertial block.
  void propagate(const InertialMatrix& inertial_step, const InertialMatrix& noise);
  /// Appends the errors `jacobian * error + noise`.
  void augment(const MatrixXd& jacobian, const MatrixXd& noise);
  /// Appends zero-mean errors, whose cross-covariance with the present ones is `cross`. The state transition gains
  /// columns for them.
  void adjoin(const MatrixXd& cross, const MatrixXd& own_covariance);
  /// Keeps these entries, in this order, and marginalises the rest. An entry that is named twice is cloned.
  void select(const std::vector<int>& indices);
  /// Adds `shift` times the three entries that begin at `offset` to the error.
  void shear(const MatrixXd& shift, int offset = kAttitude);
  /// Rotates the three entries that begin at `offset`.
  void turn(int offset, const Matrix3d& rotation);

  /// The Kalman update. Here and below, `indices` are the error's entries that the Jacobian's columns stand for.
  void condition(const Rows& rows, const std::vector<int>& indices);
  /// The information vector of an update on these rows: the mean would move by `covariance * information`, at a cost of
  /// `information' covariance information`. This avoids inverting the covariance, which is singular just after a pose
  /// is cloned.
  [[nodiscard]] VectorXd informationVectorOf(const Rows& rows, const std::vector<int>& indices) const;
};

}  // namespace triptych::nav
