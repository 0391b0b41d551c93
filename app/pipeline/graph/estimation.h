#pragma once

#include "app/pipeline/graph/graph_part.h"
#include "nav/graph/schedule.h"

namespace triptych::app {

/// A factor graph on its way through the stages of a run: that of one flight, or of several that updates join. Flights
/// differ in how their graph is started. From there on they are solved, and their results are taken, alike.
class Estimation {
 public:
  virtual ~Estimation() = default;

  /// Matches the frames that the start shows to overlap.
  virtual void matchOverlaps() = 0;
  /// Solves the graph, and puts the result in each of its flights' results.
  void solve();
  /// Told that a stage has thrown `nav::NotSolved`. Returns whether the flights have a result all the same.
  virtual bool fallBack(const std::string& /*reason*/) { return false; }

 protected:
  /// Gives the graph whatever it still lacks.
  virtual void complete() {}
  /// Before and after the results are taken.
  virtual void review(nav::Solved& /*solved*/) {}
  virtual void conclude() {}

  nav::FactorGraph graph_;
  std::vector<GraphPart> parts_;
};

}  // namespace triptych::app
