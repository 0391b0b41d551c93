#pragma once

#include <map>

#include "ui/document/open_flight.h"

namespace triptych::ui {

/// A simplified form of the cooperative paper's graph: a timeline (thread) for each vehicle, and the three-view updates
/// that join them.
struct UpdateGraph {
  /// A time on one vehicle's thread.
  struct Node {
    int thread = 0;
    double t = 0;
  };
  struct Update {
    Node node;
    std::vector<Node> sources;  ///< The stored frames that it used.
    const nav::UpdateRecord* record = nullptr;
  };
  struct Thread {
    const OpenFlight* flight = nullptr;
    std::vector<double> folded;  ///< The times of other aids' updates, which the paper absorbs into its arcs.
  };

  UpdateGraph() = default;
  /// Built from the accepted updates of a flight and the rest of its group, which must outlive the graph.
  explicit UpdateGraph(const OpenFlight& flight);

  /// For each thread, the latest time at which its errors contribute to those of `node`.
  [[nodiscard]] std::map<int, double> ancestryOf(const Node& node) const;

  std::vector<Thread> threads;
  std::vector<Update> updates;  ///< In order of time.
  double start_t = 0;
  double end_t = 0;
};

}  // namespace triptych::ui
