#include "nav/correlation/graph_history.h"

namespace triptych::nav {

// The equivalent noise is whatever the parents leave unexplained. An update's two arcs are large and nearly cancel, so
// there the graph's own sums must say what that is: any rounding between them and the filter's covariances would grow a
// hundredfold with each update.
void GraphHistory::advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) {
  const MatrixXd from_present = fold.leftCols(present_.covariance.rows());
  std::vector<ErrorGraph::Arc> arcs{{present_.node, from_present}};
  if (recalled) {
    const Known& stored = stored_.at(*recalled);
    arcs.push_back({stored.node, fold.rightCols(stored.covariance.rows())});
    present_ = {graph_.addToReach(std::move(arcs), covariance), covariance};
    return;
  }
  MatrixXd noise = covariance - from_present * present_.covariance * from_present.transpose();
  present_ = {graph_.add(std::move(arcs), std::move(noise)), covariance};
}

void GraphHistory::store(int key, const MatrixXd& map) {
  stored_[key] = {graph_.add({{present_.node, map}}, MatrixXd::Zero(map.rows(), map.rows())),
                  map * present_.covariance * map.transpose()};
}

MatrixXd GraphHistory::crossWith(int key) const {
  return graph_.covariance(stored_.at(key).node, present_.node).transpose();
}

std::map<int, MatrixXd> GraphHistory::crossesOf(const MatrixXd& map) const {
  const std::vector<MatrixXd> by_node = graph_.covariancesWith(present_.node, map);
  std::map<int, MatrixXd> crosses;
  for (const auto& [key, stored] : stored_) crosses[key] = by_node[stored.node];
  return crosses;
}

void GraphHistory::inflate(double factor) {
  graph_.scale(factor);
  present_.covariance *= factor;
  for (auto& entry : stored_) entry.second.covariance *= factor;
}

}  // namespace triptych::nav
