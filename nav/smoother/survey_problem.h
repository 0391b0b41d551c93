#pragma once

#include "nav/adjustment/block_problem.h"
#include "nav/smoother/survey.h"

namespace triptych::nav {

/// A survey as one Ceres problem. A node's unknown is its inertial error, and every term on it is linear in that: the
/// samples are integrated once for each problem, not once for each step of the solver.
class SurveyProblem : public BlockProblem {
 public:
  struct Added {
    LinearTerm term;
    ceres::ResidualBlockId id = nullptr;
  };
  /// A chain's part.
  struct Terms {
    std::vector<Unknown> nodes;
    Unknown mounting;              ///< The boresight, then the time offset.
    std::vector<LinearTerm> legs;  ///< Whitened: three rows of the gyros, six of the accelerometers, then the biases'.
    std::vector<Added> fixes;      ///< The position's miss, in metres north, east and down.
  };

  /// The survey must outlive it.
  SurveyProblem(const Survey& survey, const AdjustmentOptions& options);

  void copyTo(Survey& survey) const;
  [[nodiscard]] const Terms& termsOf(std::size_t chain) const { return chains_[chain]; }
  /// Each twin's error against its view.
  [[nodiscard]] const std::vector<Added>& closures() const { return closures_; }

  [[nodiscard]] std::set<ceres::ResidualBlockId> closureTerms() const;

 private:
  void addChain(const Chain& chain);
  void addLegs(const Chain& chain, Terms& terms);
  void addFixes(const Chain& chain, Terms& terms);
  [[nodiscard]] LinearTerm termOfExposure(const Chain& chain, const Terms& terms, const Exposure& exposure) const;

  const Survey& survey_;
  std::vector<Terms> chains_;
  std::vector<Added> closures_;
};

}  // namespace triptych::nav
