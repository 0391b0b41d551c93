#pragma once

#include "nav/job/progress.h"
#include "nav/solver/sparse_cholesky.h"

namespace triptych::nav {

/// The entries of a sparse matrix's inverse that lie in its factor's sparsity pattern, by Takahashi's recursion. They
/// include every non-zero of the matrix, and cost about twice the factorisation.
class SparseInverse {
 public:
  /// It takes the factor's place in memory.
  SparseInverse(SparseCholesky factor, const Progress& progress);

  /// Throws `std::logic_error` for any other entry.
  double operator()(int row, int column) const;

 private:
  /// Neighbouring columns of the factor that have the same rows, and so make a dense panel.
  struct Supernode {
    int first = 0;
    int width = 0;
    std::span<const int> rows;  ///< Its own columns, and then those below.
    std::size_t offset = 0;     ///< Of its panel, among the values.
  };

  /// The lower triangle of the inverse at these rows and columns, which are those below a supernode.
  [[nodiscard]] MatrixXd gather(std::span<const int> rows) const;

  SparseCholesky factor_;
  std::vector<Supernode> supernodes_;
  std::vector<int> supernode_of_;  ///< By column.
  double* values_;
};

}  // namespace triptych::nav
