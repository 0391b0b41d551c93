#include "nav/correlation/graph_history.h"

namespace triptych::nav {

// The equivalent noise is whatever the parents leave unexplained.
void GraphHistory::advance(const MatrixXd& fold, const MatrixXd& covariance, std::optional<int> recalled) {
  const MatrixXd from_present = fold.leftCols(present_.covariance.rows());
  std::vector<ErrorGraph::Arc> arcs{{present_.node, from_present}};
  MatrixXd noise = covariance - from_present * present_.covariance * from_present.transpose();
  if (recalled) {
    const Known& stored = stored_.at(*recalled);
    const MatrixXd from_stored = fold.rightCols(stored.covariance.rows());
    const MatrixXd shared = from_present * crossWith(*recalled) * from_stored.transpose();
    noise -= from_stored * stored.covariance * from_stored.transpose() + shared + shared.transpose();
    arcs.push_back({stored.node, from_stored});
  }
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
