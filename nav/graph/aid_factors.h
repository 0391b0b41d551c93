#pragma once

#include <cstddef>

#include "nav/graph/bundle_adjustment.h"

namespace triptych::nav {

struct FactorGraph;
class GraphProblem;

/// The factors that one aid adds to a factor graph. The schedule calls each step for every aid, and an aid overrides
/// those that it needs.
class AidFactors {
 public:
  virtual ~AidFactors() = default;

  /// Called before each solution.
  virtual void relinearise(FactorGraph& /*graph*/) {}
  /// How many scalar unknowns `addTo` allots.
  [[nodiscard]] virtual std::size_t unknownCount() const { return 0; }
  virtual void addTo(GraphProblem& /*problem*/) const {}
  /// Takes the values of its own unknowns from a problem that has been solved.
  virtual void takeFrom(const GraphProblem& /*problem*/) {}

  /// Drops the measurements that the rest of a roughly solved graph contradicts. Returns whether there were any.
  virtual bool dropFaults(FactorGraph& /*graph*/, const AdjustmentOptions& /*options*/, const Progress& /*progress*/) {
    return false;
  }
  /// Fits its sigmas to its residuals in a solved graph. Returns whether that calls for another solution.
  virtual bool reweigh(Block& /*block*/, const GraphProblem& /*problem*/) { return false; }
  /// Called before ground control is added. Control is good to centimetres, so it reveals any error that all of an
  /// aid's readings share, and the aid must model that.
  virtual void allowForControl(Block& /*block*/) {}
};

}  // namespace triptych::nav
