#include "nav/solver/sparse_cholesky.h"

#include "nav/solver/cholmod_workspace.h"

namespace triptych::nav {

SparseCholesky::SparseCholesky(const BlockMatrix& matrix)
    : stored_rows_(matrix.storedRows()), cholmod_(std::make_unique<CholmodWorkspace>()) {
  // The matrix is in order already, so CHOLMOD needs no permuted copy of it.
  cholmod_->common()->method[0].ordering = CHOLMOD_NATURAL;
  cholmod_->common()->postorder = 0;
  cholmod_->common()->supernodal = CHOLMOD_SUPERNODAL;
  cholmod_sparse pattern = CholmodWorkspace::lowerTriangle(matrix.columnStarts(), matrix.rows(), {});
  cholmod_->analyse(pattern);
}

SparseCholesky::SparseCholesky(SparseCholesky&&) noexcept = default;
SparseCholesky::~SparseCholesky() = default;

bool SparseCholesky::factorise(const BlockMatrix& matrix) {
  cholmod_sparse view = CholmodWorkspace::lowerTriangle(matrix.columnStarts(), matrix.rows(), matrix.values());
  return cholmod_->factorise(view);
}

MatrixXd SparseCholesky::solve(MatrixXd right) const {
  for (auto column : right.colwise()) column(stored_rows_) = VectorXd(column);
  cholmod_dense view{.nrow = stored_rows_.size(),
                     .ncol = static_cast<std::size_t>(right.cols()),
                     .nzmax = static_cast<std::size_t>(right.size()),
                     .d = stored_rows_.size(),
                     .x = right.data(),
                     .xtype = CHOLMOD_REAL,
                     .dtype = CHOLMOD_DOUBLE};
  cholmod_dense* solved = cholmod_solve(CHOLMOD_A, cholmod_->factor(), &view, cholmod_->common());
  if (solved == nullptr) throw std::bad_alloc();
  right = Eigen::Map<MatrixXd>(static_cast<double*>(solved->x), right.rows(), right.cols())(stored_rows_, Eigen::all);
  cholmod_free_dense(&solved, cholmod_->common());
  return right;
}

}  // namespace triptych::nav
