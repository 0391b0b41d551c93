#pragma once

#include <Eigen/SparseCholesky>

#include "nav/geometry/algebra.h"
#include "nav/job/progress.h"

namespace triptych::nav {

using SparseMatrix = Eigen::SparseMatrix<double>;
using SparseFactor = Eigen::SimplicialLDLT<SparseMatrix>;

/// The entries of a matrix's inverse at which its factor has one, by Takahashi's recursion. They include every entry
/// that the matrix has, and cost about as much as the factor did.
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
