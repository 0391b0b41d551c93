#pragma once

#include <set>

#include "nav/job/progress.h"
#include "nav/solver/least_squares.h"
#include "nav/solver/sparse_cholesky.h"

namespace triptych::nav {

/// A problem's robustly weighted normal equations, with its points eliminated by the Schur complement. The problem is
/// cut into parts, which are linearised and reduced in parallel and then joined in a fixed order. So no Jacobian is
/// stored, and the rounding does not depend on the threads.
class NormalEquations {
 public:
  /// The problem must outlive them. No term that is `left_out` may be on a point.
  explicit NormalEquations(LeastSquares& problem, const std::set<TermId>& left_out = {});

  /// Sums them at the problem's values. `damping` is the share by which the diagonal is raised. Throws `Cancelled`.
  void sum(double damping, const Progress& progress);
  /// Moves the unknowns by a step, and the points to where they then fit best. Returns by how much the cost would
  /// fall if the problem were linear.
  double take(const VectorXd& step);

  [[nodiscard]] BlockMatrix& matrix() { return matrix_; }
  [[nodiscard]] const VectorXd& gradient() const { return gradient_; }

 private:
  struct Part {
    std::vector<TermId> terms;
    std::vector<std::size_t> points;
  };

  /// Fills `parts_`, and returns the equations' pattern.
  Cliques cutIntoParts(const std::set<TermId>& left_out);

  LeastSquares& problem_;
  std::vector<Part> parts_;
  BlockMatrix matrix_;
  VectorXd gradient_;
  VectorXd damped_;  ///< What has been added to the diagonal.
  double damping_ = 0;
};

}  // namespace triptych::nav
