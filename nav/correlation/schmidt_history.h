#pragma once

#include "nav/correlation/error_history.h"

namespace triptych::nav {

/// The bounded form: stored errors are Schmidt states, which are carried with their cross-covariances and never
/// corrected. A step costs in proportion to the errors that are stored and not forgotten, however long the flight.
class SchmidtHistory : public ErrorHistory {
 public:
  void advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) override;
  void store(int key, const MatrixXd& map) override;
  void forget(int key) override;
  [[nodiscard]] MatrixXd covarianceOf(int key) const override { return stored_.at(key).with_earlier.at(key); }
  [[nodiscard]] MatrixXd crossWith(int key) const override { return stored_.at(key).with_present; }
  [[nodiscard]] std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const override;
  void inflate(double factor) override;

 private:
  struct Stored {
    MatrixXd with_present;                 ///< The present error's covariance with this one.
    std::map<int, MatrixXd> with_earlier;  ///< This one's with itself, and with those stored before it.
  };

  [[nodiscard]] MatrixXd between(int first, int second) const;

  MatrixXd present_covariance_;
  std::map<int, Stored> stored_;
};

}  // namespace triptych::nav
