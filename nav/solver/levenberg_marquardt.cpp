#include "nav/solver/levenberg_marquardt.h"

#include "nav/solver/normal_equations.h"
#include "nav/solver/not_solved.h"

namespace triptych::nav {

// The trust region follows Nielsen's rule.
SolverOutcome minimise(LeastSquares& problem, const SolverLimits& limits, const Progress& progress) {
  constexpr double kMostTrust = 1e16;
  constexpr double kLeastGain = 1e-3;  // Of what was predicted.
  constexpr double kNegligibleCost = 1e-12;
  problem.update();
  double cost = problem.cost();
  if (!std::isfinite(cost)) throw NotSolved("the adjustment's residuals are not finite");
  const double cost_before = cost;
  NormalEquations equations(problem);
  SparseCholesky factor(equations.matrix());
  double trust = limits.trust;
  double shrinking = 2;
  for (int iteration = 0; iteration < limits.iterations; ++iteration) {
    equations.sum(1 / trust, progress);
    // Where a direction is barely held, rounding can leave the matrix indefinite.
    while (!factor.factorise(equations.matrix())) {
      if ((trust /= 10) < 1) throw NotSolved("the adjustment's equations are singular");
      equations.sum(1 / trust, progress);
    }
    const VectorXd values = problem.values();
    const std::vector<Vector3d> points(problem.points().begin(), problem.points().end());
    const double predicted = equations.take(-factor.solve(equations.gradient()));
    if (!std::isfinite(predicted)) throw NotSolved("the adjustment has no finite Jacobian");
    const double gain = cost - problem.cost();
    const bool has_converged = std::abs(gain) <= limits.tolerance * cost + kNegligibleCost;
    if (gain > kLeastGain * std::abs(predicted)) {
      cost -= gain;
      trust = std::min(trust / std::max(1 - std::pow(2 * gain / predicted - 1, 3), 1.0 / 3), kMostTrust);
      shrinking = 2;
    } else {
      problem.values() = values;
      std::ranges::copy(points, problem.points().begin());
      problem.update();
      trust /= std::exchange(shrinking, 2 * shrinking);
    }
    if (has_converged) break;
  }
  return {cost_before, cost};
}

}  // namespace triptych::nav
