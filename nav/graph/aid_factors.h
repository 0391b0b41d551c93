#pragma once

#include <cstddef>

#include "nav/graph/bundle_adjustment.h"

namespace triptych::nav {

struct FactorGraph;
class GraphProblem;

/// An aid's part in a factor graph. The schedule calls each step for every aid, and an aid overrides those that it
/// needs.
class AidFactors {
 public:
  virtual ~AidFactors() = default;

  /// Before each solution.
  virtual void relinearise(FactorGraph& /*graph*/) {}
  /// How many values `addTo` allots.
  [[nodiscard]] virtual std::size_t unknownCount() const { return 0; }
  virtual void addTo(GraphProblem& /*problem*/) const {}
  /// Takes the values of its own unknowns from a problem that has been solved.
  virtual void takeFrom(const GraphProblem& /*problem*/) {}

  /// Leaves out what the rest of a roughly solved graph contradicts. Returns whether there was any.
  virtual bool dropFaults(FactorGraph& /*graph*/, const AdjustmentOptions& /*options*/, const Progress& /*progress*/) {
    return false;
  }
  /// Fits its sigmas to its residuals in a solved graph. Returns whether that calls for another solution.
  virtual bool reweigh(Block& /*block*/, const GraphProblem& /*problem*/) { return false; }
  /// Ground control is about to join. It is good to centimetres, and so shows the error that all of an aid's readings
  /// share.
  virtual void allowForControl(Block& /*block*/) {}
};

}  // namespace triptych::nav
