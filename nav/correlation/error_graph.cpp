#include "nav/correlation/error_graph.h"

#include <algorithm>
#include <utility>

namespace triptych::nav {
namespace {

/// A matrix with no entries stands for zero.
void accumulate(MatrixXd& sum, MatrixXd term) {
  if (sum.size() == 0) {
    sum = std::move(term);
  } else {
    sum += term;
  }
}

}  // namespace

void ErrorGraph::append(std::shared_ptr<const Node> node) {
  std::vector<int> parents;
  for (const Arc& arc : node->arcs) parents.push_back(indexOf(arc.parent));
  threads_[node->name.vehicle].push_back(static_cast<int>(entries_.size()));
  entries_.push_back({std::move(node), std::move(parents)});
}

ErrorGraph::Name ErrorGraph::add(Sum arcs, MatrixXd noise) {
  const Name name{vehicle_, static_cast<int>(threads_[vehicle_].size())};
  append(std::make_shared<const Node>(Node{name, std::move(arcs), std::move(noise)}));
  return name;
}

ErrorGraph::Name ErrorGraph::addToReach(Sum arcs, const MatrixXd& wanted) {
  const MatrixXd noise = wanted - covariance(arcs, arcs);
  return add(std::move(arcs), (noise + noise.transpose()) / 2);
}

// The weight of each node's noise in an error. The paper enumerates the paths to each node, which can far outnumber the
// nodes; one backward sweep gives the same sums.
std::vector<MatrixXd> ErrorGraph::weightsIn(const Sum& sum) const {
  std::vector<MatrixXd> weights(entries_.size());
  for (const Arc& arc : sum) accumulate(weights[indexOf(arc.parent)], arc.weight);
  for (std::size_t child = entries_.size(); child-- > 0;) {
    const auto& [node, parents] = entries_[child];
    for (std::size_t i = 0; i < parents.size() && weights[child].size() > 0; ++i)
      accumulate(weights[parents[i]], weights[child] * node->arcs[i].weight);
  }
  return weights;
}

MatrixXd ErrorGraph::covariance(const Sum& first, const Sum& second) const {
  const std::vector<MatrixXd> left = weightsIn(first);
  const std::vector<MatrixXd> other = &first == &second ? std::vector<MatrixXd>() : weightsIn(second);
  const std::vector<MatrixXd>& right = &first == &second ? left : other;
  MatrixXd sum = MatrixXd::Zero(first.at(0).weight.rows(), second.at(0).weight.rows());
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (left[i].size() > 0 && right[i].size() > 0)
      sum += MatrixXd(left[i] * entries_[i].node->noise) * right[i].transpose();
  }
  return sum;
}

// A forward sweep: the covariance of `first` with a node is the part from that node's own noise, plus its covariance
// with the node's parents mapped through the arcs.
std::vector<MatrixXd> ErrorGraph::covariances(const Sum& first, const std::vector<const Sum*>& others) const {
  const Eigen::Index rows = first.at(0).weight.rows();
  std::vector<MatrixXd> by_node = weightsIn(first);
  const auto through = [&](const Sum& arcs, MatrixXd sum) {
    for (const Arc& arc : arcs) sum += by_node[indexOf(arc.parent)] * arc.weight.transpose();
    return sum;
  };
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const auto& [name, arcs, noise] = *entries_[i].node;
    by_node[i] =
        through(arcs, by_node[i].size() > 0 ? MatrixXd(by_node[i] * noise) : MatrixXd::Zero(rows, noise.cols()));
  }
  std::vector<MatrixXd> result;
  result.reserve(others.size());
  for (const Sum* other : others) result.push_back(through(*other, MatrixXd::Zero(rows, other->at(0).weight.rows())));
  return result;
}

bool ErrorGraph::holds(const Name& name) const {
  const auto thread = threads_.find(name.vehicle);
  return name.number < 0 || (thread != threads_.end() && name.number < std::ssize(thread->second));
}

ErrorGraph::Held ErrorGraph::held() const {
  Held counts;
  for (const auto& [vehicle, thread] : threads_) counts[vehicle] = static_cast<int>(thread.size());
  return counts;
}

ErrorGraph::Nodes ErrorGraph::beyond(const Held& held) const {
  Nodes nodes;
  for (const Entry& entry : entries_) {
    const auto count = held.find(entry.node->name.vehicle);
    if (count == held.end() || entry.node->name.number >= count->second) nodes.push_back(entry.node);
  }
  return nodes;
}

ErrorGraph::Nodes ErrorGraph::ownFrom(int number) const {
  Nodes nodes;
  for (; holds({vehicle_, number}); ++number) nodes.push_back(entries_[indexOf({vehicle_, number})].node);
  return nodes;
}

void ErrorGraph::merge(const Nodes& nodes) {
  for (const auto& node : nodes) {
    if (!holds(node->name)) waiting_.emplace(node->name, node);
  }
  for (std::size_t before = 0; std::exchange(before, waiting_.size()) != waiting_.size();) {
    for (auto at = waiting_.begin(); at != waiting_.end();) {
      const auto& [name, node] = *at;
      if (holds({name.vehicle, name.number - 1}) &&
          std::ranges::all_of(node->arcs, [&](const Arc& arc) { return holds(arc.parent); })) {
        append(node);
        at = waiting_.erase(at);
      } else {
        at = waiting_.lower_bound({name.vehicle + 1, 0});
      }
    }
  }
}

}  // namespace triptych::nav
