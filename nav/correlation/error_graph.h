#pragma once

#include <map>
#include <memory>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The cooperative paper's graph. Each node is an error: its parents' errors through the arcs' weights, plus noise of
/// its own. It gives the covariance of any two errors on demand, exactly, at a cost that grows with the graph.
///
/// Each vehicle has a copy, and numbers the nodes of its own thread. A copy takes in a node only after its parents and
/// the earlier ones of its thread, so what it holds is always exact, whatever is lost or repeated on the way.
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
  /// With the noise that gives the new node this covariance. It costs a query.
  Name addToReach(Sum arcs, const MatrixXd& wanted);

  [[nodiscard]] MatrixXd covariance(const Sum& first, const Sum& second) const;
  /// Of the first with each of the others, for the price of about two queries.
  [[nodiscard]] std::vector<MatrixXd> covariances(const Sum& first, const std::vector<const Sum*>& others) const;

  [[nodiscard]] Held held() const;
  /// What a copy that holds `held` lacks of this one, parents first.
  [[nodiscard]] Nodes beyond(const Held& held) const;
  /// This vehicle's own nodes, from a number on.
  [[nodiscard]] Nodes ownFrom(int number) const;
  /// Takes in nodes of other copies. One that comes before its time waits.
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
