#pragma once

#include "nav/geometry/algebra.h"

/// Eigen's decompositions of symmetric matrices of any size. Each takes seconds to compile, so that is done once, here.
namespace triptych::nav {

/// `matrix`⁻¹ `right`, by LDLᵀ with pivoting. The matrix may be semidefinite.
MatrixXd ldltSolve(const MatrixXd& matrix, const MatrixXd& right);
VectorXd ldltSolveVector(const MatrixXd& matrix, const VectorXd& right);
/// An estimate of the reciprocal condition number, or 0 unless the matrix is positive definite.
double reciprocalConditionOf(const MatrixXd& matrix);

/// As `ldltSolve`, but by Cholesky, for a positive definite matrix.
MatrixXd choleskySolve(const MatrixXd& matrix, const MatrixXd& right);
/// L⁻¹ `rows`, where L Lᵀ is the covariance of their errors.
MatrixXd whitenedBy(const MatrixXd& covariance, const MatrixXd& rows);

struct SymmetricEigen {
  VectorXd values;  ///< In rising order.
  MatrixXd vectors;
};

SymmetricEigen symmetricEigenOf(const MatrixXd& matrix);

}  // namespace triptych::nav
