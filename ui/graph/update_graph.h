#pragma once

#include <map>

#include "ui/document/open_flight.h"

namespace triptych::ui {

/// The cooperative paper's graph, in outline: a thread for each vehicle, and the three-view updates that join them.
struct UpdateGraph {
  /// A place on a thread.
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
    std::vector<double> folded;  ///< The times of other aids' updates, which its arcs take in.
  };

  UpdateGraph() = default;
  /// Of the accepted updates of a flight, and of any that are open with it. They must outlive the graph.
  explicit UpdateGraph(const OpenFlight& flight);

  /// By thread, the time up to which its errors have a part in a node's.
  [[nodiscard]] std::map<int, double> ancestryOf(const Node& node) const;

  std::vector<Thread> threads;
  std::vector<Update> updates;  ///< In order of time.
  double start_t = 0;
  double end_t = 0;
};

}  // namespace triptych::ui
