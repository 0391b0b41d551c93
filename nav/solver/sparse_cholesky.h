#pragma once

#include <memory>

#include "nav/solver/block_matrix.h"

namespace triptych::nav {

class CholmodWorkspace;

/// The supernodal Cholesky factor of a `BlockMatrix`, by CHOLMOD.
class SparseCholesky {
 public:
  /// Takes only the matrix's pattern.
  explicit SparseCholesky(const BlockMatrix& matrix);
  SparseCholesky(SparseCholesky&&) noexcept;
  ~SparseCholesky();

  /// Returns whether the matrix is positive definite. Otherwise there is nothing to solve with.
  bool factorise(const BlockMatrix& matrix);
  /// The matrix's inverse times `right`. One call at a time.
  [[nodiscard]] MatrixXd solve(MatrixXd right) const;

 private:
  friend class SparseInverse;

  std::vector<int> stored_rows_;
  std::unique_ptr<CholmodWorkspace> cholmod_;
};

}  // namespace triptych::nav
