#pragma once

#include "nav/filter/rows.h"

namespace triptych::nav {

/// What an update saw that it did not expect.
struct Innovation {
  VectorXd value;
  MatrixXd covariance;
  MatrixXd by_earlier;  ///< How it depends on the error from which a belief's fold runs.

  /// `by_earlier` and `value`, scaled so that the covariance is the identity.
  [[nodiscard]] std::pair<MatrixXd, VectorXd> whitened() const;
};

/// A Gaussian on the filter's error.
///
/// Every step maps the error linearly and adds fresh noise. `transition` is the product of those maps since some
/// earlier instant, so the error's covariance with anything known then is `transition` times the covariance that it
/// had.
struct Belief {
  VectorXd mean;
  MatrixXd covariance;
  MatrixXd transition;
  /// What the updates since that instant say of the error then: its covariance times this would correct it.
  VectorXd information_vector = VectorXd::Zero(transition.cols());
  Innovation last{};  ///< Of the last update.

  /// Advances the inertial block.
  void propagate(const InertialMatrix& inertial_step, const InertialMatrix& noise);
  /// Appends the errors `jacobian * error + noise`.
  void augment(const MatrixXd& jacobian, const MatrixXd& noise);
  /// Appends errors with a mean of zero. `cross` is their covariance with the present ones. The fold gains columns for
  /// them.
  void adjoin(const MatrixXd& cross, const MatrixXd& own_covariance);
  /// Keeps these entries, in this order. One may be named twice.
  void select(const std::vector<int>& indices);
  /// Adds `shift` times the inertial attitude error to the error.
  void shear(const MatrixXd& shift);
  /// Turns the three entries from `offset`.
  void turn(int offset, const Matrix3d& rotation);

  /// Here and below, `indices` are the entries that the rows' columns stand for.
  void condition(const Rows& rows, const std::vector<int>& indices);
  /// The vector `information` for which the rows would move the mean by `covariance * information`, at a cost of
  /// `information' covariance information`. It spares inverting a covariance that is singular whenever a pose has just
  /// been added.
  [[nodiscard]] VectorXd informationVectorOf(const Rows& rows, const std::vector<int>& indices) const;
};

}  // namespace triptych::nav
