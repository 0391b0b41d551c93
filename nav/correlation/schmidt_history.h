#pragma once

#include "nav/correlation/error_history.h"

namespace triptych::nav {

/// The bounded form, a Schmidt-Kalman filter: stored errors are consider states, which keep their cross-covariances but
/// are never corrected. A step's cost depends on the number of errors followed, not on the flight's length. After
/// `letGo`, an error is bounded by covariance intersection.
class SchmidtHistory : public ErrorHistory {
 public:
  void advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) override;
  void store(int key, const MatrixXd& map) override;
  void letGo(int key) override;
  void forget(int key) override;
  [[nodiscard]] bool isExact(int key) const override { return followed_.contains(key); }
  JointBound bound(int key, const Probe& probe) override;
  [[nodiscard]] MatrixXd covarianceOf(int key) const override;
  [[nodiscard]] std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const override;

 private:
  struct Followed {
    MatrixXd with_present;                 ///< The present error's covariance with this one.
    std::map<int, MatrixXd> with_earlier;  ///< Its covariance with itself and with each error stored before it.
  };

  [[nodiscard]] MatrixXd between(int first, int second) const;

  MatrixXd present_covariance_;
  std::map<int, Followed> followed_;
  std::map<int, MatrixXd> let_go_;  ///< The covariances of the errors that are not followed.
};

}  // namespace triptych::nav
