#include "nav/correlation/error_graph.h"

namespace triptych::nav {

ErrorGraph::Node ErrorGraph::add(std::vector<Arc> arcs, MatrixXd noise) {
  nodes_.push_back({std::move(arcs), std::move(noise)});
  return static_cast<Node>(nodes_.size()) - 1;
}

ErrorGraph::Node ErrorGraph::addToReach(std::vector<Arc> arcs, const MatrixXd& wanted) {
  const Node node = add(std::move(arcs), MatrixXd::Zero(wanted.rows(), wanted.cols()));
  const MatrixXd noise = wanted - covariance(node, node);
  nodes_.back().noise = (noise + noise.transpose()) / 2;
  return node;
}

// The paper unrolls a tree of paths from each of two nodes, and those can be many more than the nodes. Summing the
// paths at each node needs only two sweeps. The one back finds the weight W that each node's noise has in the error.
// The one forward gives the covariance with a node as W times its noise, plus that with its parents through the arcs.
std::vector<MatrixXd> ErrorGraph::covariancesWith(Node node, const MatrixXd& map) const {
  std::vector<MatrixXd> weights;
  weights.reserve(nodes_.size());
  for (const Entry& entry : nodes_) weights.emplace_back(MatrixXd::Zero(map.rows(), entry.noise.rows()));
  weights.at(node) = map;
  for (Node child = node; child >= 0; --child) {
    for (const Arc& arc : nodes_[child].arcs) weights[arc.parent] += weights[child] * arc.weight;
  }
  std::vector<MatrixXd> covariances;
  for (const Entry& entry : nodes_) {
    MatrixXd covariance = weights[covariances.size()] * entry.noise;
    for (const Arc& arc : entry.arcs) covariance += covariances[arc.parent] * arc.weight.transpose();
    covariances.push_back(std::move(covariance));
  }
  return covariances;
}

MatrixXd ErrorGraph::covariance(Node first, Node second) const {
  const Eigen::Index size = nodes_.at(first).noise.rows();
  return covariancesWith(first, MatrixXd::Identity(size, size)).at(second);
}

void ErrorGraph::scale(double factor) {
  for (Entry& entry : nodes_) entry.noise *= factor;
}

}  // namespace triptych::nav
