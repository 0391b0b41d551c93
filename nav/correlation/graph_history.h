#pragma once

#include "nav/correlation/error_graph.h"
#include "nav/correlation/error_history.h"

namespace triptych::nav {

/// The published form: a node for each checkpoint and each stored error. Every update between two checkpoints is
/// folded into the arc that joins them, on the whole state, window and all.
class GraphHistory : public ErrorHistory {
 public:
  void advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) override;
  void store(int key, const MatrixXd& map) override;
  void forget(int key) override { stored_.erase(key); }
  [[nodiscard]] MatrixXd covarianceOf(int key) const override { return stored_.at(key).covariance; }
  [[nodiscard]] MatrixXd crossWith(int key) const override;
  [[nodiscard]] std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const override;
  void inflate(double factor) override;

 private:
  struct Known {
    ErrorGraph::Node node = 0;
    MatrixXd covariance;
  };

  ErrorGraph graph_;
  Known present_{graph_.add({}, {})};
  std::map<int, Known> stored_;
};

}  // namespace triptych::nav
