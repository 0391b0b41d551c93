#include "nav/graph/sparse_inverse.h"

#include <algorithm>

namespace triptych::nav {

// With A = L D L', the inverse Z is D^-1 L^-1 + (I - L') Z. A column of Z then needs only later ones, at its own rows.
SparseInverse::SparseInverse(const SparseFactor& factor, const Progress& progress)
    : order_(factor.permutationP().indices()),
      lower_(factor.matrixL().nestedExpression()),
      diagonal_(factor.vectorD().cwiseInverse()) {
  const int* starts = lower_.outerIndexPtr();
  const int* rows = lower_.innerIndexPtr();
  double* values = lower_.valuePtr();
  VectorXd column = VectorXd::Zero(diagonal_.size());
  VectorXd sums = column;
  for (auto j = static_cast<int>(diagonal_.size()) - 1; j >= 0; --j) {
    progress.throwIfCancelled();
    for (int at = starts[j]; at < starts[j + 1]; ++at) {
      column[rows[at]] = values[at];
      sums[rows[at]] = diagonal_[rows[at]] * values[at];
    }
    for (int at = starts[j]; at < starts[j + 1]; ++at) {
      const int k = rows[at];
      double sum = 0;
      for (int below = starts[k]; below < starts[k + 1]; ++below) {
        sum += values[below] * column[rows[below]];
        sums[rows[below]] += values[below] * values[at];
      }
      sums[k] += sum;
    }
    for (int at = starts[j]; at < starts[j + 1]; ++at) {
      diagonal_[j] += values[at] * sums[rows[at]];
      values[at] = -sums[rows[at]];
      column[rows[at]] = 0;
    }
  }
}

double SparseInverse::operator()(int row, int column) const {
  const auto [first, second] = std::minmax(order_[row], order_[column]);
  if (first == second) return diagonal_[first];
  const int* rows = lower_.innerIndexPtr();
  const int* end = rows + lower_.outerIndexPtr()[first + 1];
  const int* found = std::lower_bound(rows + lower_.outerIndexPtr()[first], end, second);
  if (found == end || *found != second) throw std::logic_error("No term joins these two unknowns");
  return lower_.valuePtr()[found - rows];
}

}  // namespace triptych::nav
