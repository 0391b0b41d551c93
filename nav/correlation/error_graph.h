#pragma once

#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The cooperative paper's graph. Each node is an error: its parents' errors through the arcs' weights, plus noise of
/// its own. It gives the covariance of any two nodes on demand, exactly, at a cost that grows with the graph.
class ErrorGraph {
 public:
  using Node = int;
  struct Arc {
    Node parent = 0;
    MatrixXd weight;
  };

  Node add(std::vector<Arc> arcs, MatrixXd noise);
  /// With the noise that gives the new node this covariance. It costs a query.
  Node addToReach(std::vector<Arc> arcs, const MatrixXd& wanted);
  /// The covariance of `map * error` of one node with each node's error, by node.
  [[nodiscard]] std::vector<MatrixXd> covariancesWith(Node node, const MatrixXd& map) const;
  [[nodiscard]] MatrixXd covariance(Node first, Node second) const;
  void scale(double factor);

 private:
  struct Entry {
    std::vector<Arc> arcs;
    MatrixXd noise;
  };

  std::vector<Entry> nodes_;  ///< Parents come before their children.
};

}  // namespace triptych::nav
