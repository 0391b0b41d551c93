#pragma once

#include <unordered_map>

#include "nav/solver/block_matrix.h"
#include "nav/solver/least_squares.h"

namespace triptych::nav {

/// Levenberg-Marquardt's addition to a diagonal of the normal equations. It never vanishes with the diagonal.
template <typename Diagonal>
auto dampingOf(const Diagonal& diagonal, double damping) {
  return damping * diagonal.cwiseMax(1e-6);
}

/// A point's own normal equations, as a whitening: their damped matrix's inverse is `whitening' whitening`.
struct PointEquations {
  PointEquations(const PointRows& rows, double damping);

  Vector3d damped;  ///< What is added to the diagonal.
  Matrix3d whitening;
  Vector3d gradient = Vector3d::Zero();
};

/// What a part of a problem adds to its normal equations, with the part's points eliminated. A part touches few
/// unknowns, so its sums stay in the processor's cache.
class PartialEquations {
 public:
  explicit PartialEquations(const LeastSquares& problem) : problem_(problem) {}

  void addTerm(const LeastSquares::Term& term);
  void addPoint(const PointRows& rows, double damping);
  /// `diagonal` is the matrix's own, before any point is eliminated.
  void addTo(BlockMatrix& matrix, VectorXd& gradient, VectorXd& diagonal) const;

 private:
  /// An unknown that the part touches.
  struct Touched {
    int unknown = 0;
    int size = 0;
    int first = 0;            ///< Among `gradient_` and `diagonal_`.
    std::vector<int> blocks;  ///< Among `products_`, with each that was touched no later. Negative if there is none.
    int link = -1;            ///< Among `links_`, while a point is added.
  };
  /// What joins the point that is being added to an unknown.
  struct Link {
    int touched = 0;
    Eigen::Matrix<double, PointRows::kWidest, 3> product;
  };

  int touch(int unknown);
  /// The rows are those of `later`, which must not have been touched before `earlier`.
  double* blockOf(int later, int earlier);
  /// Adds `first second'` to the block of two touched unknowns.
  template <typename Factor>
  void addProduct(int first, const Factor& of_first, int second, const Factor& of_second, double sign);

  const LeastSquares& problem_;
  std::unordered_map<int, int> touched_of_;
  std::vector<Touched> touched_;
  std::vector<double> products_;
  std::vector<double> gradient_;
  std::vector<double> diagonal_;
  std::vector<Link> links_;
  std::vector<int> of_parts_;
};

}  // namespace triptych::nav
