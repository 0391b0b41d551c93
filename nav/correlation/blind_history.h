#pragma once

#include "nav/correlation/shared_history.h"

namespace triptych::nav {

/// Ignores all cross-correlations between errors. This is inconsistent, and is kept as a baseline for studies.
class BlindHistory : public SharedHistory {
 public:
  void advance(const MatrixXd& /*transition*/, const MatrixXd& covariance, std::optional<int> /*recalled*/) override {
    covariance_ = covariance;
  }
  void store(int key, const MatrixXd& map) override { stored_[key] = map * covariance_ * map.transpose(); }
  void letGo(int /*key*/) override {}
  void forget(int key) override { stored_.erase(key); }
  [[nodiscard]] bool isExact(int /*key*/) const override { return true; }
  JointBound bound(int key, const Probe& probe) override;
  [[nodiscard]] MatrixXd covarianceOf(int key) const override { return stored_.at(key); }
  [[nodiscard]] std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const override;

  [[nodiscard]] SharedError share(int key, const ErrorGraph::Held& /*held*/) const override {
    return {covarianceOf(key)};
  }
  void adopt(int key, std::span<const BorrowedError> errors) override;

 private:
  MatrixXd covariance_;
  std::map<int, MatrixXd> stored_;
};

}  // namespace triptych::nav
