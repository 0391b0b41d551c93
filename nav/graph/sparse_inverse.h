#pragma once

#include <Eigen/SparseCholesky>

#include "nav/geometry/algebra.h"
#include "nav/job/progress.h"

namespace triptych::nav {

using SparseMatrix = Eigen::SparseMatrix<double>;
using SparseFactor = Eigen::SimplicialLDLT<SparseMatrix>;

/// The entries of a sparse matrix's inverse that lie in its factor's sparsity pattern, by Takahashi's recursion. They
/// include every non-zero of the matrix, and cost about as much as the factorisation.
class SparseInverse {
 public:
  SparseInverse(const SparseFactor& factor, const Progress& progress);

  /// Throws `std::logic_error` for any other entry.
  double operator()(int row, int column) const;

 private:
  Eigen::VectorXi order_;
  SparseMatrix lower_;
  VectorXd diagonal_;
};

}  // namespace triptych::nav
