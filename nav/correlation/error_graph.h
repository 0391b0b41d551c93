#pragma once

#include <map>
#include <memory>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The cooperative paper's graph for computing cross-covariances. Each node is an error: the weighted sum of its
/// parents' errors plus its own noise. Any two errors' covariance is exact, at a cost that grows with the graph.
///
/// Each vehicle has a copy and numbers its own nodes, which form its *thread*. A copy accepts a node only after its
/// parents and the earlier nodes of its thread, so it stays exact when messages are lost or repeated.
class ErrorGraph {
 public:
  struct Name {
    int vehicle = 0;
    int number = 0;

    auto operator<=>(const Name&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
  };
  struct Arc {
    Name parent;
    MatrixXd weight;
  };
  /// An error, as a weighted sum of nodes.
  using Sum = std::vector<Arc>;
  struct Node {
    Name name;
    Sum arcs;
    MatrixXd noise;
  };
  using Nodes = std::vector<std::shared_ptr<const Node>>;
  /// How many nodes of each vehicle's thread a copy holds.
  using Held = std::map<int, int>;

  explicit ErrorGraph(int vehicle = 0) : vehicle_(vehicle) {}

  Name add(Sum arcs, MatrixXd noise);
  /// Adds a node whose noise is chosen to give it the covariance `wanted`. This costs one covariance query.
  Name addToReach(Sum arcs, const MatrixXd& wanted);

  [[nodiscard]] MatrixXd covariance(const Sum& first, const Sum& second) const;
  /// The cross-covariance of `first` with each of `others`, for the cost of about two queries.
  [[nodiscard]] std::vector<MatrixXd> covariances(const Sum& first, const std::vector<const Sum*>& others) const;

  [[nodiscard]] Held held() const;
  /// The nodes that are missing from a copy that holds `held`, parents first.
  [[nodiscard]] Nodes beyond(const Held& held) const;
  /// This vehicle's own nodes, from a number on.
  [[nodiscard]] Nodes ownFrom(int number) const;
  /// Merges nodes from other copies. A node that arrives before its predecessors is queued.
  void merge(const Nodes& nodes);

 private:
  struct Entry {
    std::shared_ptr<const Node> node;
    std::vector<int> parents;
  };

  [[nodiscard]] bool holds(const Name& name) const;
  [[nodiscard]] int indexOf(const Name& name) const { return threads_.at(name.vehicle).at(name.number); }
  [[nodiscard]] std::vector<MatrixXd> weightsIn(const Sum& sum) const;
  void append(std::shared_ptr<const Node> node);

  int vehicle_;
  std::vector<Entry> entries_;               ///< Parents come before their children.
  std::map<int, std::vector<int>> threads_;  ///< Indices of entries, by vehicle and number.
  std::map<Name, std::shared_ptr<const Node>> waiting_;
};

}  // namespace triptych::nav
