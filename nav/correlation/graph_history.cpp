#include "nav/correlation/graph_history.h"

#include <utility>

namespace triptych::nav {

void GraphHistory::moveHead(ErrorGraph::Name node) {
  head_ = node;
  head_covariance_ = covariance_;
  from_head_.setIdentity(covariance_.rows(), covariance_.rows());
  is_at_head_ = true;
}

// A node's noise is the part of its covariance that its parents do not explain. An update's two arcs are large and
// nearly cancel, so its noise is computed from the graph itself: any rounding difference between the graph and the
// filter's covariances would otherwise grow a hundredfold with each update.
void GraphHistory::advance(const MatrixXd& transition, const MatrixXd& covariance, std::optional<int> recalled) {
  from_head_ = transition.leftCols(covariance_.rows()) * from_head_;
  covariance_ = covariance;
  is_at_head_ = false;
  if (!recalled) return;
  ErrorGraph::Sum arcs{{head_, from_head_}};
  for (const auto& [parent, weight] : stored_.at(*recalled).sum)
    arcs.push_back({parent, transition.rightCols(weight.rows()) * weight});
  moveHead(graph_.addToReach(std::move(arcs), covariance));
}

void GraphHistory::store(int key, const MatrixXd& map) {
  if (!is_at_head_)
    moveHead(graph_.add({{head_, from_head_}}, covariance_ - from_head_ * head_covariance_ * from_head_.transpose()));
  stored_[key] = {{{head_, map}}, map * covariance_ * map.transpose()};
}

JointBound GraphHistory::bound(int key, const Probe& /*probe*/) {
  const Known& stored = stored_.at(key);
  const ErrorGraph::Sum present{{head_, from_head_}};
  // The sweeps cost in proportion to the first error's size, and the stored one is the smaller.
  return {stored.covariance, graph_.covariances(stored.sum, {&present}).front().transpose()};
}

std::map<int, MatrixXd> GraphHistory::crossesOf(const MatrixXd& map) const {
  std::map<int, MatrixXd> crosses;
  std::vector<const ErrorGraph::Sum*> sums;
  for (const auto& [key, stored] : stored_) {
    if (!stored.is_followed) continue;
    crosses[key] = {};
    sums.push_back(&stored.sum);
  }
  std::vector<MatrixXd> found = graph_.covariances({{head_, map * from_head_}}, sums);
  for (auto next = found.begin(); auto& entry : crosses) entry.second = std::move(*next++);
  return crosses;
}

SharedError GraphHistory::share(int key, const ErrorGraph::Held& held) const {
  return {.covariance = covarianceOf(key), .sum = stored_.at(key).sum, .nodes = graph_.beyond(held)};
}

void GraphHistory::adopt(int key, std::span<const BorrowedError> errors) {
  const std::vector<MatrixXd> maps = stackedMaps(errors);
  ErrorGraph::Sum sum;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    graph_.merge(errors[i].error->nodes);
    for (const auto& [parent, weight] : errors[i].error->sum) sum.push_back({parent, maps[i] * weight});
  }
  MatrixXd covariance =
      errors.size() == 1 ? maps[0] * errors[0].error->covariance * maps[0].transpose() : graph_.covariance(sum, sum);
  stored_[key] = {std::move(sum), std::move(covariance), false};
}

ErrorGraph::Nodes GraphHistory::takeNewNodes() {
  return graph_.ownFrom(std::exchange(told_, head_.number + 1));
}

}  // namespace triptych::nav
