#pragma once

#include "nav/correlation/error_history.h"

namespace triptych::nav {

/// The bounded form: stored errors are Schmidt states, which are carried with their cross-covariances and never
/// corrected. A step costs in proportion to the errors that are followed, however long the flight. One that has been
/// let go is bounded by covariance intersection.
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
    std::map<int, MatrixXd> with_earlier;  ///< This one's with itself, and with those stored before it.
  };

  [[nodiscard]] MatrixXd between(int first, int second) const;

  MatrixXd present_covariance_;
  std::map<int, Followed> followed_;
  std::map<int, MatrixXd> let_go_;  ///< Their covariances.
};

}  // namespace triptych::nav
