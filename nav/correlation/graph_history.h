#pragma once

#include "nav/correlation/shared_history.h"

namespace triptych::nav {

/// Exact cross-covariances by the cooperative paper's graph, with a node wherever an error is stored or used. The
/// updates between two nodes are combined into one state transition on the whole state, including the window.
class GraphHistory : public SharedHistory {
 public:
  explicit GraphHistory(int vehicle = 0) : graph_(vehicle) {}

  void advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) override;
  void store(int key, const MatrixXd& map) override;
  void letGo(int key) override { stored_.at(key).is_followed = false; }
  void forget(int key) override { stored_.erase(key); }
  [[nodiscard]] bool isExact(int /*key*/) const override { return true; }
  JointBound bound(int key, const Probe& probe) override;
  [[nodiscard]] MatrixXd covarianceOf(int key) const override { return stored_.at(key).covariance; }
  [[nodiscard]] std::map<int, MatrixXd> crossesOf(const MatrixXd& map) const override;

  [[nodiscard]] SharedError share(int key, const ErrorGraph::Held& held) const override;
  void adopt(int key, std::span<const BorrowedError> errors) override;
  [[nodiscard]] ErrorGraph::Held held() const override { return graph_.held(); }
  ErrorGraph::Nodes takeNewNodes() override;
  void hear(const ErrorGraph::Nodes& nodes) override { graph_.merge(nodes); }

 private:
  struct Known {
    ErrorGraph::Sum sum;
    MatrixXd covariance;
    bool is_followed = true;
  };

  void moveHead(ErrorGraph::Name node);

  ErrorGraph graph_;
  ErrorGraph::Name head_ = graph_.add({}, {});  ///< The newest node of this vehicle's thread.
  MatrixXd head_covariance_;
  MatrixXd from_head_;  ///< The state transition from the head's error to the present one.
  bool is_at_head_ = true;
  MatrixXd covariance_;
  std::map<int, Known> stored_;
  int told_ = 0;
};

}  // namespace triptych::nav
