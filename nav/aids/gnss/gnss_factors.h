#pragma once

#include <map>
#include <optional>
#include <vector>

#include "nav/graph/aid_factors.h"
#include "nav/sensors/gnss_errors.h"
#include "nav/sensors/gnss_fault.h"
#include "nav/solver/linear_term.h"

namespace triptych::nav {

/// A series of positions in a factor graph, less those that have been found faulty.
class PositionFactors : public AidFactors {
 public:
  /// Nothing for the positions of views.
  [[nodiscard]] virtual std::optional<std::size_t> chain() const = 0;

  std::vector<GnssFault> faults;  ///< Their fixes have been taken out.
};

/// A receiver's fixes, on a vehicle's chain.
class GnssFactors : public PositionFactors {
 public:
  GnssFactors(std::vector<GnssFix> fixes, std::size_t chain)
      : fixes_(std::move(fixes)), errors_(GnssErrors::of(fixes_)), chain_(chain) {}

  [[nodiscard]] std::optional<std::size_t> chain() const override { return chain_; }
  [[nodiscard]] std::size_t unknownCount() const override { return errors_.lasts() ? 3 * fixes_.size() : 0; }
  void addTo(GraphProblem& problem) const override;
  void takeFrom(const GraphProblem& problem) override;
  /// Throws `NotSolved` if nearly all of them disagree with the rest.
  bool dropFaults(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) override;
  /// Takes out single fixes that miss the solution, and scales the sigmas of the rest if they are too small.
  bool reweigh(Block& block, const GraphProblem& problem) override;
  void allowForControl(Block& block) override;

 private:
  /// Returns whether there are any.
  bool drop(const std::vector<GnssFault>& found);

  /// The lasting error of the whole second that a fix lies in, which is added with its Gauss-Markov term if it is new.
  Unknown lastingErrorAt(std::size_t fix, const Vector3d& first_guess, GraphProblem& problem) const;

  std::vector<GnssFix> fixes_;
  GnssErrors errors_;
  std::map<double, Vector3d> lasting_;  ///< By whole second, in its own sigmas, as last solved.
  std::size_t chain_;
  double scale_ = 1;
  std::optional<int> shift_;  ///< The block's shift that all fixes share, if any.
};

/// The poses that frames are recorded with. Their factors are the views' own priors; this tests and weighs them.
class TelemetryFactors : public PositionFactors {
 public:
  [[nodiscard]] std::optional<std::size_t> chain() const override { return std::nullopt; }
  bool dropFaults(FactorGraph& graph, const AdjustmentOptions& options, const Progress& progress) override;
  /// Tags say nothing of their own accuracy, so this scales their sigmas, once, to the tied views' residuals.
  bool reweigh(Block& block, const GraphProblem& problem) override;

 private:
  bool is_weighed_ = false;
};

}  // namespace triptych::nav
